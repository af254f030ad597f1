import { existsSync } from 'node:fs';
import { chmod, copyFile, mkdir, mkdtemp, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { decodeTextFile } from '@/lib/core/text/decode';
import { diskBlobs } from '../blobs/disk';
import { deliveryFolder, type Held } from '../cases/pieces';
import { writeKeyFile } from '../keys/key-file';
import { ensureContinues, hasKeys, readKeys } from '../keys/load-keys';
import { openBlobs, openDatabase } from '../open-storage';
import { SetupError } from '../settings/reader';
import type { StorageConfig } from '../settings/storage';
import { TABLES } from '../store/schema';
import { type Cell, insert, named, required, type Sql, sql } from '../store/sql';
import { connectSqlite } from '../store/sqlite';
import { writeDurably } from '../system/durable-file';
import { blobKeys, copyBlob } from './blob-copy';
import {
  type BackupManifest,
  backupManifest,
  copyImports,
  DATABASE_FILE,
  fileDigest,
  KEYS_FILE,
  MANIFEST_FILE,
} from './manifest';

const IN_USE = sql`select id from cases union all select id from vaults union all select id from inboxes limit 1`;
const HELD = sql`select id, case_id as "caseId" from deliveries`;

/**
 * Loads a backup into any kind of database and blob store, even while their instance is running.
 * The blobs are copied first, and then all rows in one transaction, so an interrupted restore makes
 * no visible change.
 */
export async function restore(
  config: StorageConfig,
  folder: string,
  replace: boolean,
): Promise<BackupManifest> {
  const manifest = await verifiedManifest(folder);
  const keySource = hasKeys(config) ? config : { ...config, keysFile: join(folder, KEYS_FILE) };
  if (!hasKeys(keySource))
    throw new SetupError(
      `This backup holds no keys. Put the instance’s key file at ${config.keysFile} first.`,
    );
  const { file, keys } = await readKeys(keySource);
  if (!keys.lineage.some(({ fingerprint }) => fingerprint === manifest.fingerprint))
    throw new SetupError(
      'This backup is of an instance with other keys. Restore it into an empty HANDBACK_DATA_DIR and database.',
    );

  await mkdir(config.dataDir, { recursive: true, mode: 0o700 });
  const target = await openDatabase(config, { patient: true });
  // Work on a copy of the backup's database, because opening it may run migrations.
  const scratch = await mkdtemp(join(config.dataDir, 'restoring-'));
  let source: Sqlite.Database | undefined;
  try {
    const [bound] = await target.rows<{ fingerprint: string }>(sql`select * from instance`);
    ensureContinues(config, keys, bound?.fingerprint);
    const used = await target.rows(IN_USE);
    if (used.length > 0 && !replace)
      throw new SetupError(
        `The database is in use. With --replace, all that happened after ${manifest.time} is lost.`,
      );

    await copyFile(join(folder, DATABASE_FILE), join(scratch, DATABASE_FILE));
    await chmod(join(scratch, DATABASE_FILE), 0o600);
    source = connectSqlite(join(scratch, DATABASE_FILE));
    if (bound) source.prepare('update instance set fingerprint = ?').run(bound.fingerprint);

    const [from, to] = [diskBlobs(join(folder, 'blobs')), openBlobs(config)];
    const wanted = [...blobKeys(source)].filter((key) => !manifest.damaged.includes(key));
    const touched = [
      ...(await target.rows<Held>(HELD)),
      ...source.prepare<[], Held>(HELD.text).all(),
    ];
    try {
      for (const key of wanted)
        if (!(await copyBlob(from, to, key)))
          throw new SetupError(
            `The backup is damaged: blobs/${key} is missing or changed. Nothing was restored.`,
          );
      if (keySource !== config) await writeDurably(config.keysFile, [writeKeyFile(file)]);
      const rows = source;
      if (!(await target.transact({ [Symbol.iterator]: () => replacing(rows, replace) })))
        throw new SetupError('The database was written to meanwhile. Nothing was restored.');
      // A running instance may meanwhile have finished an earlier deletion, and so removed a blob
      // that was just restored. Copy any missing blobs again.
      const present = new Set<string>();
      for await (const key of to.list()) present.add(key);
      for (const key of wanted) if (!present.has(key)) await copyBlob(from, to, key);
    } finally {
      const held = new Set((await target.rows<Held>(HELD)).map(({ id }) => id));
      for (const delivery of touched)
        if (!held.has(delivery.id)) await to.remove(deliveryFolder(delivery));
    }
    await target.scrub();
    await copyImports(folder, config.dataDir);
    return manifest;
  } finally {
    source?.close();
    await rm(scratch, { recursive: true });
    await target.close();
  }
}

async function verifiedManifest(folder: string): Promise<BackupManifest> {
  const path = join(folder, MANIFEST_FILE);
  if (!existsSync(path))
    throw new SetupError(
      `${folder} has no ${MANIFEST_FILE}, so it is no backup or an unfinished one.`,
    );
  const manifest = await readFile(path)
    .then((json) => backupManifest.parse(JSON.parse(decodeTextFile(json))))
    .catch(() => {
      throw new SetupError(`${path} is damaged, or from a later release.`);
    });
  if ((await fileDigest(join(folder, DATABASE_FILE)).catch(() => '')) !== manifest.database)
    throw new SetupError(
      `The backup is damaged: ${DATABASE_FILE} is missing or changed. Nothing was restored.`,
    );
  return manifest;
}

const BATCH = { rows: 500, bytes: 4_000_000 };

function* replacing(source: Sqlite.Database, replace: boolean): Generator<Sql> {
  if (!replace) yield required(sql`select 1 where not exists (${IN_USE})`);
  const tables = Object.keys(TABLES);
  for (const table of tables.toReversed())
    if (table !== 'tombstones') yield sql`delete from ${named(table)}`;
  for (const table of tables) {
    let [rows, bytes] = [new Array<Record<string, Cell>>(), 0];
    for (const row of source
      .prepare<[], Record<string, Cell>>(`select * from ${table}`)
      .iterate()) {
      bytes += row.sealed instanceof Buffer ? row.sealed.length : 0;
      if (rows.push(row) < BATCH.rows && bytes < BATCH.bytes) continue;
      yield sql`${insert(table, ...rows)} on conflict do nothing`;
      [rows, bytes] = [[], 0];
    }
    if (rows.length > 0) yield sql`${insert(table, ...rows)} on conflict do nothing`;
  }
  // A case that its person has deleted since the backup stays deleted.
  yield sql`delete from cases where id in (select id from tombstones)`;
}
