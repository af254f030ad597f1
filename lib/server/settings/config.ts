import type { InstanceDescription } from '@/lib/core/api/instance';
import { PUBLIC_SOURCE } from '@/lib/core/directory/source';
import { cleanLine } from '@/lib/core/text/line';
import { urlOf } from '@/lib/core/text/url';
import { SECOND } from '@/lib/core/time';
import { PUBLIC_CALENDARS } from '@/lib/core/timestamp/calendar';
import type { HeaderSource } from '@/lib/core/timestamp/header-source';
import { type EidProvider, readProviders } from './eid-providers';
import {
  type Bounces,
  readBounces,
  readDnsServers,
  readRelay,
  readsDirect,
  type Relay,
} from './mail';
import { PRACTICE_CALENDAR_PATH, practiceProvider } from './practice';
import { type Environment, isLoopback, Settings, SetupError } from './reader';
import { readSigningService, SIGNING_SETTINGS, type SigningService } from './signing-service';
import { readStorage, type StorageConfig } from './storage';
import { readWallet, type WalletSettings } from './wallet';

export interface Config
  extends
    StorageConfig,
    Pick<InstanceDescription, 'origin' | 'practice' | 'operator' | 'limits' | 'retention'> {
  readonly port: number;
  readonly bind: string;
  /** The SMTP relay. Undefined in try-out mode, which starts its own mailbox. */
  readonly relay?: Relay;
  readonly mailFrom: string;
  /** Whether mail to companies goes straight to their own servers, and not through the relay. */
  readonly direct: boolean;
  readonly bounces?: Bounces;
  /** If this is empty, the system's DNS servers are used. */
  readonly dnsServers: readonly string[];
  readonly calendars: readonly string[];
  /** The minimum time between two calls to a calendar, in milliseconds. */
  readonly stampInterval: number;
  readonly timestampAuthority?: string;
  /** Where the public company records are fetched from each week. */
  readonly directoryUrl?: string;
  readonly headerSource?: HeaderSource;
  readonly eidProviders: readonly EidProvider[];
  /** Undefined in try-out mode, which creates its own wallet. */
  readonly wallet?: WalletSettings;
  readonly signingService?: SigningService;
  readonly mailsPerDay: Readonly<Record<'mailbox' | 'recipient' | 'domain' | 'total', number>>;
  readonly storageBytes: {
    readonly perCase: number;
    readonly perDay: number;
    readonly total?: number;
  };
  readonly metricsToken?: string;
  /** How long calls and jobs get to finish at shutdown, in milliseconds. */
  readonly shutdownTime: number;
}

const OPERATOR = [
  'HANDBACK_OPERATOR_NAME',
  'HANDBACK_OPERATOR_ADDRESS',
  'HANDBACK_OPERATOR_EMAIL',
  'HANDBACK_HOSTING',
];
const PRODUCTION_ONLY = [
  ...SIGNING_SETTINGS,
  'HANDBACK_EID_PROVIDERS',
  'HANDBACK_WALLET',
  'SMTP_URL',
  'OTS_CALENDARS',
  'HANDBACK_BIND',
  'HANDBACK_MAIL_FROM',
  'HANDBACK_MAIL_DELIVERY',
  'HANDBACK_BOUNCE_LISTEN',
  'HANDBACK_DNS',
  'HANDBACK_DIRECTORY_URL',
  'HANDBACK_TSA_URL',
  'HANDBACK_ESPLORA_URL',
  'HANDBACK_BITCOIN_RPC_URL',
];

/**
 * Reads all settings from the environment. Throws one `SetupError` that names every wrong setting.
 * The error never quotes a value, because some hold passwords.
 */
export function readConfig(env: Environment): Config {
  const settings = new Settings(env);
  const practice = !settings.text('HANDBACK_URL');
  const port = settings.number('PORT', 3000, 65_535);
  const origin = practice ? new URL(`http://localhost:${port}`).origin : readOrigin(settings);
  const { hostname } = new URL(origin);
  const local = isLoopback(hostname);

  for (const name of practice ? PRODUCTION_ONLY : []) {
    if (settings.text(name)) {
      settings.refuse(
        name,
        'is set, but HANDBACK_URL is not. Try-out mode stays on this machine: set both or neither.',
      );
    }
  }
  const storage = readStorage(settings);
  const { database, bucket } = storage;
  const isRemote = (url?: string): boolean => !isLoopback(urlOf(url)?.hostname || 'localhost');
  if (
    practice &&
    (isRemote(bucket?.url) || (database.kind === 'postgres' && isRemote(database.url)))
  )
    settings.refuse(
      'DATABASE_URL',
      'or S3_URL names another host, but HANDBACK_URL is not set. Try-out mode stays on this machine.',
    );
  const deliveryBytes = settings.number('HANDBACK_MAX_DELIVERY_BYTES', 100 * 1024 ** 3);

  const mailFrom =
    settings.address('HANDBACK_MAIL_FROM') ?? `requests@${local ? 'handback.localhost' : hostname}`;
  const config: Config = {
    practice,
    origin,
    port,
    bind: settings.text('HANDBACK_BIND') ?? '127.0.0.1',
    ...storage,
    relay: practice ? undefined : readRelay(settings),
    mailFrom,
    direct: readsDirect(settings),
    bounces: readBounces(settings, mailFrom),
    dnsServers: readDnsServers(settings),
    calendars: practice ? [origin + PRACTICE_CALENDAR_PATH] : readCalendars(settings),
    stampInterval: settings.number('HANDBACK_STAMP_SECONDS', practice ? 0 : 10, 86_400, 0) * SECOND,
    timestampAuthority: settings.webAddress('HANDBACK_TSA_URL'),
    directoryUrl: readDirectoryUrl(settings, local),
    headerSource: readHeaderSource(settings),
    eidProviders: practice ? [practiceProvider(origin)] : readProviders(settings),
    wallet: practice ? undefined : readWallet(settings),
    signingService: readSigningService(settings),
    operator:
      local && !OPERATOR.some((name) => settings.text(name)) ? undefined : readOperator(settings),
    limits: {
      deliveryBytes,
      deliveryFiles: settings.number('HANDBACK_MAX_DELIVERY_FILES', 1_000_000),
    },
    retention: {
      uploadDays: settings.number('HANDBACK_KEEP_UPLOADS_DAYS', 7, 3650),
      deliveryDays: settings.number('HANDBACK_KEEP_DELIVERIES_DAYS', 90, 3650),
      caseDays: settings.number('HANDBACK_KEEP_CASES_DAYS', 1096, 3650),
      frozenDays: settings.number('HANDBACK_KEEP_FROZEN_DAYS', 365, 3650),
    },
    mailsPerDay: {
      mailbox: settings.number('HANDBACK_MAILS_PER_MAILBOX', 20),
      recipient: settings.number('HANDBACK_MAILS_PER_RECIPIENT', 200),
      domain: settings.number('HANDBACK_MAILS_PER_DOMAIN', 25_000),
      total: settings.number('HANDBACK_MAILS_PER_DAY', 50_000),
    },
    storageBytes: {
      perCase: settings.number('HANDBACK_MAX_CASE_BYTES', times(3, deliveryBytes)),
      perDay: settings.number('HANDBACK_BYTES_PER_DOMAIN', times(10, deliveryBytes)),
      total: settings.number('HANDBACK_MAX_STORAGE_BYTES', 0, undefined, 0) || undefined,
    },
    metricsToken: settings.text('HANDBACK_METRICS_TOKEN'),
    shutdownTime: settings.number('HANDBACK_SHUTDOWN_SECONDS', 10, 3600) * SECOND,
  };
  if (config.retention.deliveryDays > config.retention.caseDays) {
    settings.refuse(
      'HANDBACK_KEEP_DELIVERIES_DAYS',
      'is above HANDBACK_KEEP_CASES_DAYS. A delivery cannot outlive its case.',
    );
  }
  if (settings.problems.length > 0) throw new SetupError(settings.problems.join('\n'));
  return config;
}

const times = (factor: number, bytes: number): number =>
  Math.min(factor * bytes, Number.MAX_SAFE_INTEGER);

function readOrigin(settings: Settings): string {
  const url = urlOf(settings.text('HANDBACK_URL'));
  const secure =
    url?.protocol === 'https:' || (url?.protocol === 'http:' && url.hostname === 'localhost');
  // Browsers offer WebCrypto only on a secure origin, and passkeys only on a named host.
  if (url && secure && url.href === `${url.origin}/` && !/^[\d.]+$|^\[/.test(url.hostname))
    return url.origin;
  settings.refuse(
    'HANDBACK_URL',
    'must be https:// and a host name with no path, or http://localhost:PORT.',
  );
  return 'http://localhost';
}

function readCalendars(settings: Settings): string[] {
  const urls =
    settings
      .text('OTS_CALENDARS')
      ?.split(/[\s,]+/)
      .filter(Boolean) ?? PUBLIC_CALENDARS;
  if (urls.length === 0 || !urls.every((url) => /^https?:$/.test(urlOf(url)?.protocol ?? ''))) {
    settings.refuse('OTS_CALENDARS', 'must be a list of http(s) addresses, separated by commas.');
  }
  return urls.map((url) => url.replace(/\/+$/, ''));
}

/** An instance on localhost is a trial, so it fetches the directory only if a URL is set. */
function readDirectoryUrl(settings: Settings, local: boolean): string | undefined {
  if (settings.text('HANDBACK_DIRECTORY_URL')?.toLowerCase() === 'off') return undefined;
  return (
    settings.webAddress('HANDBACK_DIRECTORY_URL') ?? (local ? undefined : PUBLIC_SOURCE.archive)
  );
}

function readOperator(settings: Settings): Config['operator'] {
  const [name = '', address = '', , hosting = ''] = OPERATOR.map((setting) => {
    const text = settings.text(setting);
    if (!text)
      settings.refuse(
        setting,
        'must be set: the privacy notice has to say who runs this instance, and where.',
      );
    return cleanLine(text ?? '');
  });
  return { name, address, hosting, email: settings.address('HANDBACK_OPERATOR_EMAIL') ?? '' };
}

export function readHeaderSource(settings: Settings): HeaderSource | undefined {
  const [esplora, node] = [
    settings.webAddress('HANDBACK_ESPLORA_URL'),
    settings.webAddress('HANDBACK_BITCOIN_RPC_URL', true),
  ];
  if (esplora && node)
    settings.refuse(
      'HANDBACK_ESPLORA_URL',
      'and HANDBACK_BITCOIN_RPC_URL are both set. Choose one.',
    );
  return node
    ? { kind: 'node', url: node }
    : esplora
      ? { kind: 'esplora', url: esplora }
      : undefined;
}
