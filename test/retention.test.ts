import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { buildReceipt } from '@/lib/client/company/receipt';
import { Upload } from '@/lib/client/company/upload';
import { deleteEverything } from '@/lib/client/person/case/vault-cases';
import { Vault } from '@/lib/client/person/vault/vault';
import { DAY, HOUR } from '@/lib/core/time';
import { recoverySecret } from '@/lib/core/vault/slot';
import { installedFonts } from '@/lib/server/fonts';
import { filesIn } from './support/tools';
import { codeOf, SMALL_SEGMENT, source, startWorld } from './support/world';

const blobsOf = (world) =>
  Object.keys(filesIn(world.dataDir)).filter((path) => path.startsWith('blobs'));

test('an unfinished upload is invisible, expires, and can then start over', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const { incoming, ticket } = await world.officer(sent);
  const upload = new Upload(incoming, [source('a', Buffer.alloc(5 * SMALL_SEGMENT))], {
    segmentBytes: SMALL_SEGMENT,
  });
  const stop = new AbortController();
  expect(
    await codeOf(
      upload.run(ticket, { signal: stop.signal, onProgress: (done) => done && stop.abort() }),
    ),
  ).toBe('cancelled');
  expect(blobsOf(world)).not.toEqual([]);
  expect((await sent.record()).deliveries).toEqual([]);

  await world.pass(8 * DAY);
  expect(blobsOf(world)).toEqual([]);
  await upload.run(ticket);
  expect((await sent.record()).deliveries).toHaveLength(1);
});

test('data expires before its case, and a case leaves a tombstone', async () => {
  const world = await startWorld();
  const sent = await world.request();
  await world.deliver(sent, [source('a', 'a')]);
  await world.pass(89 * DAY);
  expect(blobsOf(world)).toHaveLength(2);
  await world.pass(2 * DAY);
  expect(blobsOf(world)).toEqual([]);
  expect((await sent.record()).chain.events.at(-1)).toMatchObject({
    type: 'erased',
    facts: { by: 'retention' },
  });
  await world.pass(1097 * DAY);
  expect(await codeOf(world.openLink(sent))).toBe('case-deleted');
});

test('“Delete everything” leaves only tombstones, and no bytes in the database’s files', async () => {
  const world = await startWorld();
  const first = await world.request();
  await world.request(
    {},
    { ...first.person, vault: await Vault.unlock(world.api, recoverySecret(first.code)) },
  );
  const { event } = await world.deliver(first, [source('a', 'a')]);
  const holdsEvent = () =>
    Object.values(filesIn(world.dataDir)).some((file) => file.includes(event.jws.slice(-80)));
  expect(holdsEvent()).toBe(true);

  await deleteEverything(first.vault);
  expect(holdsEvent()).toBe(false);
  expect(blobsOf(world)).toEqual([]);
  await world.pass(DAY + HOUR);
  const db = new Database(join(world.dataDir, 'handback.sqlite'), { readonly: true });
  const tables = db
    .prepare("select name from sqlite_master where type = 'table' and name not like '%migrations'")
    .pluck()
    .all();
  const counts = tables.map((table) => [
    table,
    db.prepare(`select count(*) from ${table}`).pluck().get(),
  ]);
  db.close();
  expect(Object.fromEntries(counts.filter(([, count]) => count > 0))).toEqual({
    instance: 1,
    clock: 1,
    tombstones: 2,
  });
});

test('a company still gets its receipt when the person deletes the case at once', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const { incoming, answer } = await world.deliver(sent, [source('a', 'a')]);
  await incoming.refresh();
  await sent.own.delete();
  expect((await buildReceipt(incoming, answer, installedFonts)).length).toBeGreaterThan(10_000);
});
