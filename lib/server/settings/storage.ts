import { resolve } from 'node:path';
import { unescaped, urlOf } from '@/lib/core/text/url';
import { isLoopback, type Settings } from './reader';

export interface Bucket {
  /** The bucket's URL, with its name in either the path or the host. */
  readonly url: string;
  /** Prepended to every blob key. */
  readonly prefix: string;
  readonly region: string;
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
}

/**
 * Where an instance stores its data and keys. Commands that only work on storage, such as `backup`,
 * need no other settings.
 */
export interface StorageConfig {
  readonly dataDir: string;
  readonly database:
    | { readonly kind: 'sqlite'; readonly file: string }
    | { readonly kind: 'postgres'; readonly url: string };
  /** If there is no bucket, blobs are stored in the data folder. */
  readonly bucket?: Bucket;
  readonly keysFile: string;
  /** The content of a key file, given directly. */
  readonly keysJson?: string;
}

export const readDataDir = (settings: Settings): string =>
  resolve(settings.text('HANDBACK_DATA_DIR') ?? 'data');

export function readStorage(settings: Settings): StorageConfig {
  const dataDir = readDataDir(settings);
  if (settings.text('HANDBACK_KEYS') && settings.text('HANDBACK_KEYS_FILE'))
    settings.refuse('HANDBACK_KEYS', 'and HANDBACK_KEYS_FILE are both set. Choose one.');
  return {
    dataDir,
    database: readDatabase(settings, dataDir),
    bucket: readBucket(settings),
    keysFile: resolve(settings.text('HANDBACK_KEYS_FILE') ?? resolve(dataDir, 'keys.json')),
    keysJson: settings.text('HANDBACK_KEYS'),
  };
}

function readDatabase(settings: Settings, dataDir: string): StorageConfig['database'] {
  const url = settings.text('DATABASE_URL');
  if (url && /^postgres(ql)?:\/\//.test(url)) return { kind: 'postgres', url };
  const path = url && /^(?:file|sqlite):(?:\/\/)?(.+)$/.exec(url)?.[1];
  if (url && !path)
    settings.refuse(
      'DATABASE_URL',
      'must be postgres://user:password@host/database, or file:/path/to/handback.sqlite.',
    );
  return { kind: 'sqlite', file: resolve(path ?? resolve(dataDir, 'handback.sqlite')) };
}

function readBucket(settings: Settings): Bucket | undefined {
  const text = settings.text('S3_URL');
  if (!text) return undefined;
  const url = urlOf(text);
  const [name, ...folders] = url?.pathname.split('/').filter(Boolean) ?? [];
  if (url && /^(s3|https?):$/.test(url.protocol) && url.username && url.password) {
    const plain = url.protocol === 'http:' || (url.protocol === 's3:' && isLoopback(url.hostname));
    return {
      url: `${plain ? 'http' : 'https'}://${url.host}${name ? `/${name}` : ''}`,
      prefix: folders.map((folder) => `${folder}/`).join(''),
      region: url.searchParams.get('region') ?? 'us-east-1',
      accessKeyId: unescaped(url.username),
      secretAccessKey: unescaped(url.password),
    };
  }
  settings.refuse(
    'S3_URL',
    'must be https://KEY:SECRET@host/bucket?region=REGION, with any / in the secret written as %2F.',
  );
  return undefined;
}
