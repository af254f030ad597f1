import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { link, readFile, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { utf8 } from '@/lib/core/bytes';
import { hostOf } from '@/lib/core/request/answerer';
import type { Config } from '../settings/config';
import { SetupError } from '../settings/reader';
import type { StorageConfig } from '../settings/storage';
import type { Store } from '../store/store';
import { flush, writeDurably } from '../system/durable-file';
import { type InstanceKeys, openKeys } from './instance-keys';
import { type KeyFile, newKeys, readKeyFile, writeKeyFile } from './key-file';

const sourceOf = ({ keysJson, keysFile }: StorageConfig): string =>
  keysJson ? 'HANDBACK_KEYS' : keysFile;

export const hasKeys = (config: StorageConfig): boolean =>
  Boolean(config.keysJson) || existsSync(config.keysFile);

export async function readKeys(
  config: StorageConfig & Partial<Pick<Config, 'mailFrom'>>,
): Promise<{ file: KeyFile; keys: InstanceKeys }> {
  if (!hasKeys(config))
    throw new SetupError(
      `${config.keysFile} is missing. Check HANDBACK_DATA_DIR, or start the instance once.`,
    );
  const bytes = config.keysJson ? utf8(config.keysJson) : await readFile(config.keysFile);
  try {
    const file = readKeyFile(bytes);
    return { file, keys: await openKeys(file, hostOf(config.mailFrom ?? '')) };
  } catch {
    throw new SetupError(`${sourceOf(config)} does not hold Handback instance keys.`);
  }
}

/**
 * Reads the keys, or creates them at the very first start. They are never stored in the database.
 * `knownFingerprint` is the key that the database is bound to, if any.
 */
export async function loadKeys(
  config: Config,
  knownFingerprint: string | undefined,
): Promise<InstanceKeys> {
  const source = sourceOf(config);
  if (!hasKeys(config)) {
    if (knownFingerprint) {
      throw new SetupError(
        `${source} is missing, but the database was made with instance keys. Restore that file: new keys could not continue its cases.`,
      );
    }
    await createOnce(config.keysFile, writeKeyFile(newKeys(config.practice)));
  }

  const { file, keys } = await readKeys(config);
  if (file.practice !== config.practice) {
    throw new SetupError(
      file.practice
        ? `${source} was made in try-out mode, but HANDBACK_URL is set. Give production a HANDBACK_DATA_DIR of its own.`
        : `${source} belongs to a production instance, but HANDBACK_URL is not set.`,
    );
  }
  ensureContinues(config, keys, knownFingerprint);
  return keys;
}

/** Throws unless `known`, the database's key fingerprint, is the current key or an earlier one. */
export function ensureContinues(
  config: StorageConfig,
  { lineage }: InstanceKeys,
  known?: string,
): void {
  if (known && !lineage.some(({ fingerprint }) => fingerprint === known)) throw otherKeys(config);
}

/** Ties the database to the newest key. From then on, an older key file is refused. */
export async function bindKeys(config: Config, store: Store): Promise<InstanceKeys> {
  const replaces = await store.instanceFingerprint();
  const keys = await loadKeys(config, replaces);
  const { fingerprint } = keys.signer;
  if (!(await store.apply({ do: 'bind-instance', fingerprint, replaces }))) throw otherKeys(config);
  return keys;
}

const otherKeys = (config: StorageConfig): Error =>
  new SetupError(
    `${sourceOf(config)} holds other keys than those that the database was made with. All instances on one database need the same, newest keys.`,
  );

/**
 * Creates a file unless it exists. If two processes start together on one folder, both end up with
 * the file that the first one wrote.
 */
async function createOnce(path: string, content: Uint8Array): Promise<void> {
  const draft = `${path}.${randomUUID()}`;
  await writeDurably(draft, [content]);
  // A hard link never overwrites. Fall back to a rename on file systems without hard links.
  await link(draft, path).catch(() => (existsSync(path) ? undefined : rename(draft, path)));
  await rm(draft, { force: true });
  if (process.platform !== 'win32') await flush(dirname(path));
}
