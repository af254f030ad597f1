import type { Clock } from '@/lib/core/time';
import type { Calendars } from '@/lib/core/timestamp/calendar';
import type { Fetch } from '@/lib/core/timestamp/fetch-small';
import type { Blobs } from './blobs/blobs';
import type { DirectoryFiles } from './directory/directory-files';
import type { InstanceKeys } from './keys/instance-keys';
import type { DirectRoute } from './mail/direct';
import type { Config } from './settings/config';
import type { Relay } from './settings/mail';
import type { WalletSettings } from './settings/wallet';
import type { Store } from './store/store';
import type { CallMetrics } from './system/call-metrics';
import type { ClockWatch } from './system/clock-watch';
import type { Dns } from './system/dns';
import type { Log } from './system/log';

/**
 * The dependencies of the server's functions. They reach the clock, the disk and the network only
 * through this object.
 */
export interface Context {
  readonly config: Config;
  readonly keys: InstanceKeys;
  readonly store: Store;
  readonly blobs: Blobs;
  readonly directory: DirectoryFiles;
  readonly relay: Relay;
  readonly wallet?: WalletSettings;
  readonly dns: Dns;
  readonly directRoute: DirectRoute;
  readonly calendars: Calendars;
  readonly fetch: Fetch;
  readonly now: Clock;
  readonly clock: ClockWatch;
  readonly log: Log;
  readonly metrics: CallMetrics;
}
