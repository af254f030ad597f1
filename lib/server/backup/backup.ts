import { existsSync, readdirSync } from 'node:fs';
import { chmod, mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { encodeReadableJson } from '@/lib/core/schema';
import { toInstant } from '@/lib/core/time';
import { diskBlobs } from '../blobs/disk';
import { writeKeyFile } from '../keys/key-file';
import { ensureContinues, readKeys } from '../keys/load-keys';
import { openBlobs } from '../open-storage';
import { SetupError } from '../settings/reader';
import type { StorageConfig } from '../settings/storage';
import { flush, writeDurably } from '../system/durable-file';
import { blobKeys, copyBlob } from './blob-copy';
import {
  type BackupManifest,
  copyImports,
  DATABASE_FILE,
  fileDigest,
  KEYS_FILE,
  MANIFEST_FILE,
} from './manifest';

/**
 * Writes a backup of an SQLite instance to an empty folder. It takes no lock, so the instance can
 * go on serving. The backup is a consistent snapshot of one moment.
 */
export async function backUp(
  config: StorageConfig,
  folder: string,
  withKeys: boolean,
): Promise<BackupManifest> {
  const { database } = config;
  if (database.kind !== 'sqlite')
    throw new SetupError(
      'DATABASE_URL names a PostgreSQL. Back that up with its own tools, such as pg_dump.',
    );
  if (!existsSync(database.file))
    throw new SetupError(`There is no database at ${database.file}. Check HANDBACK_DATA_DIR.`);
  if (existsSync(folder) && readdirSync(folder).length > 0)
    throw new SetupError(`${folder} is not empty. Each backup needs a folder of its own.`);
  await mkdir(folder, { recursive: true, mode: 0o700 });

  const [from, to] = [openBlobs(config), diskBlobs(join(folder, 'blobs'))];
  const file = join(folder, DATABASE_FILE);
  const [copied, failed] = [new Set<string>(), new Set<string>()];
  // A delivery can be deleted after the database snapshot and before its blobs are copied. So
  // whenever a copy fails, take a new snapshot, which no longer lists a deleted delivery. If the
  // new snapshot still lists the blob, the instance has really lost it, and it is reported as
  // damaged.
  let snapshot: Snapshot;
  let failures: number;
  do {
    failures = failed.size;
    snapshot = await snapshotOf(database.file, file);
    for (const key of snapshot.keys)
      if (!copied.has(key) && !failed.has(key))
        ((await copyBlob(from, to, key)) ? copied : failed).add(key);
  } while (failed.size > failures);

  const { keys, ...state } = snapshot;
  const instance = await readKeys(config);
  ensureContinues(config, instance.keys, state.fingerprint);
  if (withKeys) await writeDurably(join(folder, KEYS_FILE), [writeKeyFile(instance.file)]);
  const wanted = new Set(keys);
  for (const key of copied) if (!wanted.has(key)) await to.remove(key);
  await copyImports(config.dataDir, folder);
  await flush(file);
  const damaged = keys.filter((key) => failed.has(key));
  const manifest: BackupManifest = {
    v: 1,
    ...state,
    database: await fileDigest(file),
    blobs: keys.length,
    damaged,
  };
  await writeDurably(join(folder, MANIFEST_FILE), [encodeReadableJson(manifest)]);
  return manifest;
}

type Snapshot = Pick<BackupManifest, 'time' | 'fingerprint' | 'cases'> & { keys: string[] };

async function snapshotOf(source: string, target: string): Promise<Snapshot> {
  await rm(target, { force: true });
  const time = toInstant(new Date());
  const live = new Sqlite(source, { readonly: true });
  try {
    live.prepare('vacuum into ?').run(target);
  } finally {
    live.close();
  }
  await chmod(target, 0o600);
  const copy = new Sqlite(target);
  try {
    copy.exec(`pragma secure_delete = on; pragma foreign_keys = on;
      delete from counters; delete from deliveries where seq is null`);
    const value = (query: string): unknown => copy.prepare(query).pluck().get();
    return {
      time,
      fingerprint: String(value('select fingerprint from instance')),
      cases: Number(value('select count(*) from cases')),
      keys: [...blobKeys(copy)],
    };
  } finally {
    copy.close();
  }
}
