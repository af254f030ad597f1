import { resolve } from 'node:path';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { PUBLIC_SOURCE } from '@/lib/core/directory/source';
import { cleanLine } from '@/lib/core/text/line';
import { PUBLIC_CALENDARS } from '@/lib/core/timestamp/calendar';
import type { HeaderSource } from '@/lib/core/timestamp/header-source';
import type { SigningService } from './identity/csc';
import { type EidProvider, readProviders } from './identity/providers';
import { type Bounces, readBounces, readDnsServers, readRelay, readsDirect } from './mail/settings';
import type { Relay } from './mail/smtp';
import { practiceProvider } from './practice/eid';
import { type Environment, isLoopback, isSecureAddress, Settings, urlOf } from './settings';

export interface Config extends Pick<
  InstanceDescription,
  'origin' | 'practice' | 'operator' | 'limits' | 'retention'
> {
  readonly port: number;
  readonly bind: string;
  readonly dataDir: string;
  readonly databaseFile: string;
  readonly keysFile: string;
  /** The content of a key file, given directly. */
  readonly keysJson?: string;
  /** Try-out mode has none: it starts a mailbox of its own. */
  readonly relay?: Relay;
  readonly mailFrom: string;
  /** Mail to companies goes to their own servers, and not through the relay. */
  readonly direct: boolean;
  readonly bounces?: Bounces;
  /** None means the system's. */
  readonly dnsServers: readonly string[];
  readonly calendars: readonly string[];
  readonly timestampAuthority?: string;
  /** Where the public company records are fetched from each week. */
  readonly directoryUrl?: string;
  readonly headerSource?: HeaderSource;
  readonly eidProviders: readonly EidProvider[];
  readonly signingService?: SigningService;
  readonly mailsPerDay: { readonly mailbox: number; readonly recipient: number };
}

/** Something that the operator must put right before the instance can start. */
export class SetupError extends Error {}

export const PRACTICE_CALENDAR_PATH = '/practice/calendar';

const OPERATOR = [
  'HANDBACK_OPERATOR_NAME',
  'HANDBACK_OPERATOR_ADDRESS',
  'HANDBACK_OPERATOR_EMAIL',
  'HANDBACK_HOSTING',
];
const SIGNING = [
  'HANDBACK_CSC_NAME',
  'HANDBACK_CSC_URL',
  'HANDBACK_CSC_CLIENT_ID',
  'HANDBACK_CSC_CLIENT_SECRET',
];
const PRODUCTION_ONLY = [
  ...SIGNING,
  'HANDBACK_EID_PROVIDERS',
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

/** Reports every wrong setting at once, by name, and never repeats a value: some hold passwords. */
export function readConfig(env: Environment): Config {
  const settings = new Settings(env);
  const practice = !settings.text('HANDBACK_URL');
  const port = settings.number('PORT', 3000, 65_535);
  const origin = practice ? new URL(`http://localhost:${port}`).origin : readOrigin(settings);
  const { hostname } = new URL(origin);
  const local = isLoopback(hostname);
  const dataDir = readDataDir(settings);

  for (const name of practice ? PRODUCTION_ONLY : []) {
    if (settings.text(name)) {
      settings.refuse(
        name,
        'is set, but HANDBACK_URL is not. Try-out mode stays on this machine: set both or neither.',
      );
    }
  }
  if (settings.text('S3_URL'))
    settings.refuse('S3_URL', 'is not supported. Blobs are kept in HANDBACK_DATA_DIR.');
  if (settings.text('HANDBACK_KEYS') && settings.text('HANDBACK_KEYS_FILE')) {
    settings.refuse('HANDBACK_KEYS', 'and HANDBACK_KEYS_FILE are both set. Choose one.');
  }

  const mailFrom =
    settings.address('HANDBACK_MAIL_FROM') ?? `requests@${local ? 'handback.localhost' : hostname}`;
  const config: Config = {
    practice,
    origin,
    port,
    bind: settings.text('HANDBACK_BIND') ?? '127.0.0.1',
    dataDir,
    databaseFile: readDatabaseFile(settings) ?? resolve(dataDir, 'handback.sqlite'),
    keysFile: resolve(settings.text('HANDBACK_KEYS_FILE') ?? resolve(dataDir, 'keys.json')),
    keysJson: settings.text('HANDBACK_KEYS'),
    relay: practice ? undefined : readRelay(settings),
    mailFrom,
    direct: readsDirect(settings),
    bounces: readBounces(settings, mailFrom),
    dnsServers: readDnsServers(settings),
    calendars: practice ? [origin + PRACTICE_CALENDAR_PATH] : readCalendars(settings),
    timestampAuthority: settings.webAddress('HANDBACK_TSA_URL'),
    directoryUrl: readDirectoryUrl(settings, local),
    headerSource: readHeaderSource(settings),
    eidProviders: practice ? [practiceProvider(origin)] : readProviders(settings),
    signingService: readSigningService(settings),
    operator:
      local && !OPERATOR.some((name) => settings.text(name)) ? undefined : readOperator(settings),
    limits: {
      deliveryBytes: settings.number('HANDBACK_MAX_DELIVERY_BYTES', 100 * 1024 ** 3),
      deliveryFiles: settings.number('HANDBACK_MAX_DELIVERY_FILES', 1_000_000),
    },
    retention: {
      uploadDays: settings.number('HANDBACK_KEEP_UPLOADS_DAYS', 7, 3650),
      deliveryDays: settings.number('HANDBACK_KEEP_DELIVERIES_DAYS', 90, 3650),
      caseDays: settings.number('HANDBACK_KEEP_CASES_DAYS', 1096, 3650),
    },
    mailsPerDay: {
      mailbox: settings.number('HANDBACK_MAILS_PER_MAILBOX', 20),
      recipient: settings.number('HANDBACK_MAILS_PER_RECIPIENT', 200),
    },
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

/** An instance on localhost is a trial, and fetches nothing unasked. */
function readDirectoryUrl(settings: Settings, local: boolean): string | undefined {
  if (settings.text('HANDBACK_DIRECTORY_URL')?.toLowerCase() === 'off') return undefined;
  return (
    settings.webAddress('HANDBACK_DIRECTORY_URL') ?? (local ? undefined : PUBLIC_SOURCE.archive)
  );
}

function readDatabaseFile(settings: Settings): string | undefined {
  const url = settings.text('DATABASE_URL');
  const path = url && /^(?:file|sqlite):(?:\/\/)?(.+)$/.exec(url)?.[1];
  if (url && !path)
    settings.refuse('DATABASE_URL', 'must name an SQLite file, as file:/path/to/handback.sqlite.');
  return path && resolve(path);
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

export const readDataDir = (settings: Settings): string =>
  resolve(settings.text('HANDBACK_DATA_DIR') ?? 'data');

function readSigningService(settings: Settings): SigningService | undefined {
  if (!SIGNING.some((name) => settings.text(name))) return undefined;
  const [name = '', url = '', clientId = '', clientSecret = ''] = SIGNING.map((setting) => {
    const text = settings.text(setting);
    if (!text)
      settings.refuse(setting, 'must be set: remote signing needs all four of its settings.');
    return text;
  });
  if (url && !isSecureAddress(url))
    settings.refuse('HANDBACK_CSC_URL', 'must be an https address.');
  return { name: cleanLine(name), url: url.replace(/\/+$/, ''), clientId, clientSecret };
}
