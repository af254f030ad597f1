import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { getTableConfig } from 'drizzle-orm/sqlite-core';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { HandbackError } from '@/lib/core/errors';
import { DAY } from '@/lib/core/time';
import { openBlobs, openDatabase } from '@/lib/server/open-storage';
import { Settings } from '@/lib/server/settings/reader';
import { readStorage } from '@/lib/server/settings/storage';
import { storeOn } from '@/lib/server/store/queries';
import { TABLES } from '@/lib/server/store/schema';
import { connectSqlite } from '@/lib/server/store/sqlite';
import { query } from './support/servers';
import { sharedServers } from './support/shared-servers';
import { collect, filesIn, tempFolder } from './support/tools';
import { codeOf } from './support/world';

const servers = sharedServers('wal_recycle=off');

function configOf(env = {}) {
  const HANDBACK_DATA_DIR = tempFolder();
  onTestFinished(() => rmSync(HANDBACK_DATA_DIR, { recursive: true }));
  return readStorage(new Settings({ HANDBACK_DATA_DIR, ...env }));
}

const at = (days) => new Date(Date.UTC(2027, 0, 1) + days * DAY + 7);
const bytes = (...values) => Uint8Array.of(...values);
const caseRow = (id, more = {}) => ({
  id,
  accessHash: 'a',
  ownerHash: 'o',
  publicKey: bytes(0, 255),
  sealedPerson: bytes(1),
  sealedAnswerer: bytes(),
  expiresAt: at(9),
  frozenAt: null,
  ...more,
});
const addCase = (...row) => ({ do: 'add-case', row: caseRow(...row) });
const addEvent = (seq, jws = `e${seq}`) => ({ do: 'add-event', row: { caseId: 'c', seq, jws } });
const addJob = (id, day, caseId = null) => ({
  do: 'add-job',
  row: {
    id,
    kind: 'mail',
    caseId,
    runAt: at(day),
    attempts: 0,
    createdAt: at(day),
    sealed: bytes(1),
  },
});
const DELIVERY = {
  id: 'd',
  caseId: 'c',
  bytes: 2 ** 40,
  segmentBytes: 8,
  revision: 0,
  seq: null,
  expiresAt: at(1),
};
const putPiece = (position, hash) => ({
  do: 'put-piece',
  row: { deliveryId: 'd', position, hash, tag: null },
});
const times = (count, work) => Promise.all(Array.from({ length: count }, (_, i) => work(i)));

describe.for(['SQLite', 'PostgreSQL'])('the store on %s', (kind) => {
  const it = test.skipIf(kind === 'PostgreSQL' && servers.absent);

  /** Opens two stores on one database at the same time, as two servers would. */
  async function open() {
    const url = kind === 'SQLite' ? undefined : await servers.postgres.database();
    const config = configOf(url && { DATABASE_URL: url });
    const databases = await times(2, () => openDatabase(config));
    onTestFinished(() => Promise.all(databases.map((one) => one.close())));
    const [store, other] = databases.map(storeOn);
    await store.apply(addCase('c'));
    return { store, either: (i) => (i % 2 ? store : other), database: databases[0], config, url };
  }

  it('gives rows back as they were, and applies all changes or none', async () => {
    const { store } = await open();
    expect(await store.case('c')).toEqual(caseRow('c'));
    expect(await store.apply(addEvent(0), addEvent(10), addEvent(2))).toBe(true);
    expect(await store.apply(addEvent(3), addEvent(0))).toBe(false);
    expect(await store.apply(addEvent(4), { do: 'finish-job', id: 'none' })).toBe(false);
    expect(await store.events('c')).toEqual(['e0', 'e2', 'e10']);
    const name = `'; drop table parts; -- ? $1`;
    for (const sealed of [bytes(1, 2), bytes(3)])
      await store.apply({ do: 'put-part', row: { caseId: 'c', name, sealed } });
    expect([await store.part('c', name), await store.parts('c')]).toEqual([
      bytes(1, 2),
      [{ name, bytes: 2 }],
    ]);
  });

  it('lets one of many writers have a place in a chain, a revision, a code or the instance', async () => {
    const { store, either } = await open();
    const winners = async (change) =>
      (await times(12, (i) => either(i).apply(change(i)))).filter(Boolean).length;
    const vault = (revision) => ({ id: 'v', revision, expiresAt: at(9), sealed: bytes(revision) });
    await store.apply({ do: 'add-vault', row: vault(0) });
    await store.count('code', 1, at(0), at(1));
    expect([
      await winners((i) => addEvent(0, `by ${i}`)),
      await winners(() => ({ do: 'replace-vault', row: vault(1) })),
      await winners(() => ({ do: 'take-counter', key: 'code', now: at(0) })),
      await winners((i) => ({ do: 'bind-instance', fingerprint: `key ${i}` })),
    ]).toEqual([1, 1, 1, 1]);
    expect(await store.vault('v')).toEqual(vault(1));
    const replaces = await store.instanceFingerprint();
    expect(await store.apply({ do: 'bind-instance', fingerprint: 'next', replaces })).toBe(true);
    expect(await store.instanceFingerprint()).toBe('next');
  });

  it('counts in common, and starts again once a counter has expired', async () => {
    const { store, either } = await open();
    const counts = await times(
      20,
      async (i) => (await either(i).count('k', 1, at(0), at(1))).count,
    );
    expect(new Set(counts).size).toBe(20);
    expect(await store.count('k', 2 ** 40, at(0), at(5))).toEqual({
      key: 'k',
      count: 2 ** 40 + 20,
      expiresAt: at(1),
    });
    expect(await store.count('k', 1, at(1), at(5))).toEqual({
      key: 'k',
      count: 1,
      expiresAt: at(5),
    });
    expect(await store.apply({ do: 'take-counter', key: 'k', now: at(5) })).toBe(false);
  });

  it('lets no more writers through a limit than it has room for', async () => {
    const { store, either } = await open();
    await store.apply({ do: 'bind-instance', fingerprint: 'key' });
    const winners = async (changes) =>
      (await times(12, (i) => either(i).apply(...changes(i)))).filter(Boolean).length;
    const counter = { key: 'k', now: at(0), expiresAt: at(1) };
    const delivery = (id, seq) => ({
      do: 'add-delivery',
      row: { ...DELIVERY, id, bytes: 10, seq },
    });
    const token = { holder: 'h', caseId: null, createdAt: at(0), expiresAt: at(1) };
    expect([
      await winners(() => [{ do: 'count', counter, by: 10, most: 35 }]),
      await winners((i) => [
        delivery(`a${i}`, null),
        { do: 'limit-case-bytes', caseId: 'c', most: 35 },
      ]),
      await winners((i) => [delivery(`b${i}`, i), { do: 'limit-committed-bytes', most: 35 }]),
      await winners((i) => [
        { do: 'add-token', row: { ...token, id: `t${i}` } },
        { do: 'limit-tokens', owner: { holder: 'h' }, now: at(0), most: 3 },
      ]),
    ]).toEqual([3, 3, 3, 3]);
    expect([(await store.counter(counter)).count, await store.committedBytes()]).toEqual([30, 30]);
  });

  it('lets go of counters and jobs that a clock dated far ahead', async () => {
    const { store } = await open();
    await store.count('k', 5, at(90), at(91));
    expect(await store.counter({ key: 'k', now: at(0), expiresAt: at(1) })).toBeUndefined();
    expect(await store.count('k', 1, at(0), at(1))).toMatchObject({ count: 1, expiresAt: at(1) });
    await store.apply(addJob('soon', 1), addJob('stranded', 90));
    await store.apply({ do: 'advance-jobs', kind: 'mail', latest: at(1), now: at(0) });
    const claim = async () => (await store.claimJob('mail', at(0), at(1)))?.id;
    expect([await claim(), await claim()]).toEqual(['stranded', undefined]);
    for (const leaptAt of [at(90), null]) {
      const row = { trustedAt: at(0), leaptAt, leapSeenAt: leaptAt };
      await store.apply({ do: 'put-clock', row });
      expect(await store.clock()).toEqual(row);
    }
  });

  it('leases each due job to one claimant, oldest first, and frees it when the lease ends', async () => {
    const { store, either } = await open();
    await store.apply(
      ...Array.from({ length: 9 }, (_, i) => addJob(`j${i}`, -i)),
      addJob('later', 9),
    );
    expect((await store.claimJob('mail', at(0), at(1))).id).toBe('j8');
    const claimed = (await times(14, (i) => either(i).claimJob('mail', at(0), at(2)))).filter(
      Boolean,
    );
    expect([claimed.length, new Set(claimed.map(({ id }) => id)).size]).toEqual([8, 8]);
    expect(await store.claimJob('token', at(1), at(3))).toBeUndefined();
    expect(await store.claimJob('mail', at(1), at(3))).toMatchObject({ id: 'j8', attempts: 2 });
    expect((await store.figures()).queues).toEqual([{ kind: 'mail', jobs: 10, oldestAt: at(-8) }]);
  });

  it('commits exactly the pieces that were seen, for good', async () => {
    const { store } = await open();
    const commit = (revision) =>
      store.apply({ do: 'commit-delivery', id: 'd', revision, seq: 3, expiresAt: at(5) });
    await store.apply({ do: 'add-delivery', row: DELIVERY }, putPiece(0, 'a'), putPiece(-1, 'm'));
    await store.apply({ ...putPiece(0, 'b'), expendable: true });
    expect([await commit(2), await commit(3), await store.apply(putPiece(0, 'c'))]).toEqual([
      false,
      true,
      false,
    ]);
    expect((await store.pieces('d')).map(({ hash }) => hash)).toEqual(['m', 'b']);
    expect(await store.storedBytes()).toBe(2 ** 40);
    const remove = (more) =>
      store.apply({ do: 'delete-delivery', id: 'd', committed: true, ...more });
    expect([
      await remove({ committed: false }),
      await remove({ expiredBy: at(4) }),
      await remove(),
    ]).toEqual([false, false, true]);
    expect(await store.piece('d', 0)).toBeUndefined();
  });

  it('never lets a deleted case come back, or keep a row', async () => {
    const { store, either } = await open();
    await store.apply(addJob('j', 0, 'c'), { do: 'add-delivery', row: DELIVERY });
    expect(await store.apply({ do: 'delete-case', id: 'c', expiredBy: at(8) })).toBe(false);
    const changes = [addCase('c'), { do: 'delete-case', id: 'c' }, addCase('c')];
    await times(15, (i) =>
      either(i).apply(...(i % 3 ? [changes[i % 3]] : [putPiece(i, 'h'), addEvent(i)])),
    );
    expect([await store.case('c'), await store.hasTombstone('c')]).toEqual([undefined, true]);
    expect([await store.events('c'), await store.pieces('d'), await store.jobs('c')]).toEqual([
      [],
      [],
      [],
    ]);
  });

  if (kind === 'PostgreSQL')
    it('waits for a case before it locks one of its rows', async () => {
      const { store, url } = await open();
      await store.apply({ do: 'add-delivery', row: DELIVERY });
      // Simulate a deletion that has locked the case's row, but not yet deleted its other rows.
      const deleter = new pg.Client(url);
      await deleter.connect();
      onTestFinished(() => deleter.end());
      await deleter.query(`begin; select from cases for update`);
      const write = store.apply(putPiece(0, 'h'), addEvent(0));
      const waiting = `select from pg_stat_activity where wait_event_type = 'Lock' and datname = current_database()`;
      await expect.poll(() => query(url, waiting), { timeout: 20_000 }).toHaveLength(1);
      await deleter.query('select from deliveries for update nowait; delete from cases; commit');
      expect(await write).toBe(false);
    });

  it('joins a stamp to its batch, and keeps the batch as long as the stamp', async () => {
    const { store } = await open();
    const stamp = { caseId: 'c', digest: 'x' };
    const batch = (id, path) => ({
      do: 'add-batch',
      row: { id, stamp: bytes(2), expiresAt: at(1) },
      leaves: [{ ...stamp, path }],
    });
    await store.apply(
      { do: 'put-stamp', row: { ...stamp, token: bytes(9) } },
      { do: 'put-stamp', row: stamp },
    );
    expect(await store.unstamped(5)).toEqual([stamp]);
    await store.apply(batch('b', bytes(1)), batch('late', bytes(7)), {
      do: 'upgrade-batch',
      id: 'b',
      stamp: bytes(3),
    });
    await store.apply({ do: 'expire', now: at(2) });
    expect(await store.stamps('c')).toEqual([
      { ...stamp, batch: 'b', proof: bytes(1, 3), token: bytes(9) },
    ]);
    expect([await store.unstamped(5), await store.batch('late')]).toEqual([[], undefined]);
    const shared = { caseId: 'other', digest: 'y' };
    await store.apply(
      addCase('other'),
      { do: 'put-stamp', row: shared },
      { do: 'put-stamp', row: { ...stamp, digest: 'z' } },
    );
    await store.apply({
      ...batch('both'),
      leaves: [shared, { ...stamp, digest: 'z' }].map((leaf) => ({ ...leaf, path: bytes(1) })),
    });
    await store.apply({ do: 'delete-case', id: 'c' });
    expect((await store.stamps('other'))[0].proof).toEqual(bytes(1, 2));
    expect(await store.batch('b')).toBeUndefined();
  });

  it('finds vaults, tokens, inboxes and arrivals until they expire', async () => {
    const { store } = await open();
    const expiresAt = at(1);
    await store.apply(
      { do: 'add-vault', row: { id: 'v', revision: 0, expiresAt, sealed: bytes() } },
      { do: 'add-slot', row: { id: 's', vaultId: 'v', content: bytes() } },
      { do: 'add-token', row: { id: 't', holder: 'h', caseId: null, createdAt: at(0), expiresAt } },
      {
        do: 'add-inbox',
        row: { id: 'i', tokenHash: 'ih', sealedOffer: bytes(), sealedKey: bytes(), expiresAt },
      },
      ...['b', '9', 'a'].map((id) => ({
        do: 'add-arrival',
        row: { inboxId: 'i', id, sealed: bytes(), expiresAt },
      })),
    );
    const found = async () => [
      await store.slotCount('v'),
      (await store.tokens({ holder: 'h' })).length,
      (await store.inbox({ tokenHash: 'ih' }))?.id,
      (await store.arrivals('i', '0', 2)).map(({ id }) => id),
    ];
    await store.apply({ do: 'expire', now: at(0) });
    expect(await found()).toEqual([1, 1, 'i', ['9', 'a']]);
    await store.apply({ do: 'expire', now: at(1) });
    expect(await found()).toEqual([0, 0, undefined, []]);
    expect([
      (await store.expired(at(8), 9)).caseIds,
      (await store.expired(at(9), 9)).caseIds,
    ]).toEqual([[], ['c']]);
  });

  it('leaves no trace of a deleted row in its files or its journal, once it is written anew', async () => {
    const { store, database, config } = await open();
    const sealed = randomBytes(64);
    const isOnDisk = () =>
      Object.values(filesIn(kind === 'SQLite' ? config.dataDir : servers.postgres.folder)).some(
        (file) => file.includes(sealed),
      );
    await store.apply({ do: 'put-part', row: { caseId: 'c', name: 'n', sealed } });
    expect(await database.rewrite()).toEqual([]);
    expect(isOnDisk()).toBe(true);
    await store.apply({ do: 'delete-case', id: 'c' });
    expect(await database.rewrite()).toEqual([]);
    expect(isOnDisk()).toBe(false);
  });
});

test.skipIf(servers.absent)('both databases have the schema’s columns and indexes', async () => {
  const config = configOf({ DATABASE_URL: await servers.postgres.database() });
  await (await openDatabase(config)).close();
  const sqlite = connectSqlite(join(config.dataDir, 'other.sqlite'));
  onTestFinished(() => sqlite.close());
  for (const [name, table] of Object.entries(TABLES)) {
    const inPostgres = await query(
      config.database.url,
      `select column_name as name, (is_nullable = 'NO')::int as notnull from information_schema.columns where table_name = '${name}' order by 1`,
    );
    expect(inPostgres).toEqual(
      sqlite.prepare(`select name, "notnull" from pragma_table_info('${name}') order by 1`).all(),
    );
    const { columns, indexes } = getTableConfig(table);
    expect(inPostgres).toHaveLength(columns.length);
    expect(
      (
        await query(
          config.database.url,
          `select indexname from pg_indexes where tablename = '${name}'`,
        )
      ).map(({ indexname }) => indexname),
    ).toEqual(expect.arrayContaining(indexes.map((index) => index.config.name)));
  }
  const tables = sqlite
    .prepare("select name from sqlite_master where type = 'table' and name not like '%migrations'")
    .pluck()
    .all();
  expect(tables.sort()).toEqual(Object.keys(TABLES).sort());
});

describe.for(['a disk', 'S3'])('the blobs on %s', (kind) => {
  const it = test.skipIf(kind === 'S3' && servers.absent);
  const open = async () =>
    openBlobs(configOf(kind === 'S3' ? { S3_URL: `${await servers.s3.bucket()}/below/it` } : {}));
  const put = (blobs, key, ...chunks) => blobs.put(key, Readable.from(chunks));

  it('come back whole, of any size', async () => {
    const blobs = await open();
    for (const size of [0, 1, 9_000_000]) {
      const content = randomBytes(size);
      await put(blobs, 'c/d/0-x', content.subarray(0, 5), content.subarray(5));
      const blob = await blobs.get('c/d/0-x');
      expect([blob.size, (await buffer(Readable.from(blob.content))).equals(content)]).toEqual([
        size,
        true,
      ]);
    }
    expect([await blobs.get('c/d/other'), (await blobs.room()) > 0]).toEqual([undefined, true]);
  });

  it('do not appear, or change, if their content fails at its very end', async () => {
    const blobs = await open();
    async function* failing() {
      yield randomBytes(100_000);
      throw new HandbackError('upload-corrupted');
    }
    await put(blobs, 'c/old', bytes(1));
    for (const key of ['c/old', 'c/new'])
      expect(await codeOf(blobs.put(key, failing()))).toBe('upload-corrupted');
    expect([await collect(blobs.list()), (await blobs.get('c/old')).size]).toEqual([['c/old'], 1]);
  });

  it('go by the folder, past one page of a listing, and take no neighbour along', async () => {
    const blobs = await open();
    for (let i = 0; i < 1050; i += 50) await times(50, (k) => put(blobs, `c/d/${i + k}`, bytes()));
    for (const key of ['c/dd/0', 'cc/d/0', 'cc/d/1']) await put(blobs, key, bytes(1));
    expect(await collect(blobs.list('c/d'))).toHaveLength(1050);
    for (const key of ['c/d', 'cc/d/1', 'never']) await blobs.remove(key);
    expect((await collect(blobs.list())).sort()).toEqual(['c/dd/0', 'cc/d/0']);
  });

  it('have no key that leads elsewhere', async () => {
    const blobs = await open();
    for (const key of ['', '../x', 'c/../x', 'c/..', '/c', 'c?x=1'])
      await expect((async () => blobs.remove(key))()).rejects.toThrow('Not a blob key');
  });
});

test.skipIf(servers.absent)(
  'a wrong secret or bucket is an outage, and never a missing blob',
  async () => {
    const url = await servers.s3.bucket();
    for (const S3_URL of [url.replace('secret', 'wrong'), `${url}x`])
      expect(await codeOf(openBlobs(configOf({ S3_URL })).get('c/d/0'))).toBe(
        'storage-unavailable',
      );
  },
);
