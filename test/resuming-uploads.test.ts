import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { buildReceipt } from '@/lib/client/company/receipt';
import { Upload } from '@/lib/client/company/upload';
import { journalInMemory } from '@/lib/client/company/upload-journal';
import { TRAVELLING } from '@/lib/client/transport/send-segments';
import { contentsOf, unpack } from '@/lib/core/delivery/unpack';
import { eventsOfType } from '@/lib/core/events/chain';
import { encryptTo } from '@/lib/core/keys/case-key';
import { sha256 } from '@/lib/core/keys/hash';
import { installedFonts } from '@/lib/server/fonts';
import { codeOf, readDelivery, SMALL_SEGMENT, source, startWorld } from './support/world';

/** Three files of two segments each. */
const contents = () =>
  Object.fromEntries(['a', 'b', 'c'].map((name) => [name, randomBytes(2 * SMALL_SEGMENT)]));

async function start() {
  const world = await startWorld();
  const sent = await world.request();
  const { incoming, ticket } = await world.officer(sent);
  const journal = journalInMemory();

  /**
   * Uploads as a newly opened tab would. The connection is lost at the call whose URL matches
   * `stopAt`.
   */
  async function upload(files, stopAt, token = ticket) {
    const puts = [];
    world.tap = async (request, pass) => {
      const index = /segments\/(\d+)$/.exec(request.url)?.[1];
      const stop = stopAt?.test(request.url);
      const response = stop && index ? undefined : await pass(request);
      if (stop) return new Response('', { status: 418 });
      if (index && request.method === 'PUT') puts.push(Number(index));
      return response;
    };
    const sources = Object.entries(files).map(([name, bytes]) => ({
      ...source(name, bytes),
      version: sha256(bytes),
    }));
    const sending = new Upload(incoming, sources, { segmentBytes: SMALL_SEGMENT, journal });
    const given = await sending.run(token).catch((error) => error.code);
    return { given, puts: puts.sort(), changedSince: sending.changedSince };
  }
  const delivered = async () => {
    const events = eventsOfType((await sent.record()).chain, 'delivered');
    return Promise.all(events.map((event) => readDelivery(sent.own, event)));
  };
  return { world, sent, incoming, ticket, upload, delivered };
}

test('an upload goes on after a restart, with what is missing and what has changed', async () => {
  const { world, upload, delivered } = await start();
  const files = contents();
  expect(await upload(files, /segments\/5/)).toEqual({
    given: 'server-unexpected',
    puts: [0, 1, 2, 3, 4],
    changedSince: false,
  });
  await world.restart();
  const changed = { ...files, a: randomBytes(files.a.length) };
  expect((await upload(changed)).puts).toEqual([0, 1, 5]);
  expect(await delivered()).toEqual([changed]);
});

test('a file of another size starts the upload over, and the first one is removed', async () => {
  const { world, sent, upload, delivered } = await start();
  const files = contents();
  await upload(files, /segments\/5/);
  const grown = { ...files, c: randomBytes(files.c.length - 1) };
  expect((await upload(grown)).puts).toHaveLength(6);
  expect(await delivered()).toEqual([grown]);
  expect(await world.instance.context.store.deliveries(sent.id)).toHaveLength(1);
});

test('a segment that the server swapped meanwhile is sent again, not vouched for', async () => {
  const { world, sent, incoming, ticket, upload, delivered } = await start();
  const files = contents();
  await upload(files, /segments\/5/);
  const [{ id: delivery }] = await world.instance.context.store.deliveries(sent.id);
  const target = { case: sent.id, delivery, token: ticket };
  const { tag } = (await world.api.call('readUpload', target)).segments[2];
  const ciphertext = await encryptTo(incoming.request.recipients, new Uint8Array(SMALL_SEGMENT));
  await world.api.call('putSegment', {
    ...target,
    index: '2',
    body: { ciphertext, hash: sha256(ciphertext), tag },
  });
  expect(
    await codeOf(world.api.call('readUpload', { ...target, token: incoming.link.accessToken })),
  ).toBe('answer-code-required');

  expect((await upload(files)).puts).toEqual([2, 5]);
  expect(await delivered()).toEqual([files]);
});

test('a commit whose reply was lost is one delivery, with a full receipt', async () => {
  const { world, sent, incoming, upload, delivered } = await start();
  const files = contents();
  expect((await upload(files, /commit$/)).given).toBe('server-unexpected');
  const { given, puts } = await upload(files);
  expect([puts, await delivered()]).toEqual([[], [files]]);
  await world.settle();
  const { checks } = await world.verify(await buildReceipt(incoming, given, installedFonts));
  expect(checks.find(({ id }) => id === 'manifest').detail).toContain('3 files');

  await world.pass(60_000);
  const changed = { ...files, b: randomBytes(files.b.length) };
  const renewed = (await world.officer(sent)).ticket;
  const late = await upload(changed, undefined, renewed);
  expect([late.puts, late.changedSince, await delivered()]).toEqual([[], true, [files]]);
  expect(Object.keys(late.given.openings)).toEqual(['manifest.json']);
});

test('one file is opened without fetching the rest', async () => {
  const { world, sent, upload } = await start();
  await upload(contents());
  const delivery = await unpack(
    await sent.own.delivery(eventsOfType((await sent.record()).chain, 'delivered')[0]),
  );
  const fetched = [];
  world.tap = (request, pass) => (fetched.push(request.url.split('/').at(-1)), pass(request));
  for await (const piece of delivery.reader().read(delivery.files[1]))
    expect(piece).toHaveLength(SMALL_SEGMENT);
  expect(fetched).toEqual(['2', '3']);
});

test('a watched transfer waits out a lost connection, and repeats only the segment that it hit', async () => {
  const { world, sent, incoming, ticket } = await start();
  const calls = [];
  const cut = new Set(['PUT 5', 'GET 3']);
  world.tap = (request, pass) => {
    const call = `${request.method} ${/segments\/(\d+)$/.exec(request.url)?.[1]}`;
    if (/\d/.test(call)) calls.push(call);
    return cut.delete(call) ? Promise.reject(new TypeError('fetch failed')) : pass(request);
  };
  let stalls = 0;
  const watcher = { onStall: () => stalls++ };
  const content = randomBytes(6 * SMALL_SEGMENT);
  await new Upload(incoming, [source('a', content)], { segmentBytes: SMALL_SEGMENT }).run(
    ticket,
    watcher,
  );

  const [event] = eventsOfType((await sent.record()).chain, 'delivered');
  const [{ chunks }] = contentsOf(await unpack(await sent.own.delivery(event)), watcher);
  expect((await buffer(chunks)).equals(content)).toBe(true);
  expect(stalls).toBe(2);
  expect(calls.filter((call, index) => calls.indexOf(call) !== index)).toEqual(['PUT 5', 'GET 3']);
});

test('a line that stands still holds up the reading, and a cancel ends the wait', async () => {
  const { world, incoming, ticket } = await start();
  const reads = [];
  const file = source('a', Buffer.alloc(40 * SMALL_SEGMENT));
  const counted = { ...file, read: (start, end) => (reads.push(start), file.read(start, end)) };
  world.tap = (request, pass) =>
    request.method === 'PUT' ? new Response('', { status: 502 }) : pass(request);
  const stop = new AbortController();
  let stalls = 0;
  const watcher = {
    signal: stop.signal,
    onStall: () => ++stalls === 2 * TRAVELLING && stop.abort(),
  };
  const upload = new Upload(incoming, [counted], { segmentBytes: SMALL_SEGMENT });
  expect(await codeOf(upload.run(ticket, watcher))).toBe('cancelled');
  expect(reads).toHaveLength(TRAVELLING + 1);
});

test('a delivery of empty files alone opens, and a repeated commit is one event', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const { incoming, ticket } = await world.officer(sent);
  const upload = new Upload(incoming, [source('empty', '')]);
  expect(await upload.run(ticket)).toEqual(await upload.run(ticket));
  const events = eventsOfType((await sent.record()).chain, 'delivered');
  expect(events).toHaveLength(1);
  expect(await readDelivery(sent.own, events[0])).toEqual({ empty: Buffer.of() });
});
