import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Upload } from '@/lib/client/company/upload';
import { sendRequest } from '@/lib/client/person/request/send-request';
import { eventsOfType } from '@/lib/core/events/chain';
import { HOUR, MINUTE } from '@/lib/core/time';
import { openDatabase } from '@/lib/server/open-storage';
import { smtpError } from '@/lib/server/practice/mailbox';
import { storeOn } from '@/lib/server/store/queries';
import { sql } from '@/lib/server/store/sql';
import { sharedServers } from './support/shared-servers';
import { collect } from './support/tools';
import {
  codeOf,
  COMPANY,
  ORIGIN,
  PERSON,
  readDelivery,
  SMALL_SEGMENT,
  source,
  startWorld,
} from './support/world';

const servers = sharedServers();
const TOKEN = { HANDBACK_METRICS_TOKEN: 'for-prometheus' };

const get = (world, path, token = TOKEN.HANDBACK_METRICS_TOKEN) =>
  world.instance.handle(
    new Request(ORIGIN + path, { headers: { Authorization: `Bearer ${token}` } }),
  );
const metrics = async (world) =>
  Object.fromEntries(
    Array.from(
      (await (await get(world, '/metrics')).text()).matchAll(/^handback_(\S+) (\S+)$/gm),
      ([, name, value]) => [name, Number(value)],
    ),
  );
const readiness = async (world) => (await (await get(world, '/readyz')).json()).checks;
const types = async (sent) => (await sent.record()).chain.events.map(({ type }) => type);

test('with the relay down, nothing is called sent, no clock runs, and the mail follows by itself', async () => {
  let down = false;
  const world = await startWorld({
    env: TOKEN,
    smtp: { onConnect: (_, done) => done(down ? smtpError(421, '4.3.2 Down') : null) },
  });
  const person = await world.newPerson();
  down = true;
  expect(await world.api.call('sendMailboxCode', { body: { address: PERSON } })).toEqual({
    delayed: true,
  });
  const sent = await world.request({}, person);
  await world.pass(10 * MINUTE);
  expect([await types(sent), (await sent.record()).state.deadline]).toEqual([
    ['created', 'deferred'],
    undefined,
  ]);
  expect(await metrics(world)).toMatchObject({
    'queue_depth{kind="mail"}': 2,
    oldest_unsent_mail_seconds: 600,
  });

  down = false;
  await world.pass(MINUTE);
  expect(await types(sent)).toEqual(['created', 'deferred', 'sent']);
  expect(await metrics(world)).toMatchObject({
    'queue_depth{kind="mail"}': 0,
    oldest_unsent_mail_seconds: 0,
  });
});

test('with the calendars down, the request goes out, its stamps show as missing, and follow', async () => {
  const world = await startWorld({ env: TOKEN });
  world.calendar.down = true;
  const sent = await world.request();
  const stamped = async () =>
    [...(await sent.record()).stamps.values()].map(({ ots }) => Boolean(ots));
  expect([world.lastMail(COMPANY).to, await stamped()]).toEqual([COMPANY, Array(5).fill(false)]);
  expect((await metrics(world)).pending_stamps).toBe(5);
  world.calendar.down = false;
  await world.pass(MINUTE);
  expect([await stamped(), (await metrics(world)).pending_stamps]).toEqual([
    Array(5).fill(true),
    0,
  ]);
});

test.skipIf(servers.absent)(
  'with PostgreSQL crashed, callers are told so, and all goes on once it is back',
  async () => {
    const world = await startWorld({ env: { ...TOKEN, ...(await servers.env()) } });
    const person = await world.newPerson();
    const [queued, refused] = [await world.sign(person), await world.sign(person)];
    await sendRequest(person.vault, queued);

    await servers.postgres.stop();
    expect(await codeOf(sendRequest(person.vault, refused))).toBe('database-unavailable');
    expect(await codeOf(world.openLink({ signed: queued }))).toBe('database-unavailable');
    expect(await codeOf(world.settle())).toBe('database-unavailable');
    expect([
      (await get(world, '/healthz')).status,
      await readiness(world),
      await metrics(world),
    ]).toMatchObject([503, { database: false, storage: true }, { database_up: 0 }]);

    await servers.postgres.start();
    await sendRequest(person.vault, refused);
    for (const signed of [queued, refused])
      expect(await types(await world.sent(person, signed))).toEqual(['created', 'sent']);
    expect((await get(world, '/readyz')).status).toBe(200);
    expect(world.logs.join()).toMatch(/database-unavailable.*ECONNREFUSED/);
  },
);

const BREAKS = {
  'the disk': ({ dataDir }) => {
    const [blobs, aside] = [join(dataDir, 'blobs'), join(dataDir, 'aside')];
    mkdirSync(blobs, { recursive: true });
    renameSync(blobs, aside);
    writeFileSync(blobs, '');
    return () => (rmSync(blobs), renameSync(aside, blobs));
  },
  S3: () => servers.s3.stop().then(() => servers.s3.start),
};

test.for(Object.keys(BREAKS))(
  'with %s gone, an upload waits and then ends, and a deletion is finished later',
  async (kind, { skip }) => {
    skip(kind === 'S3' && servers.absent);
    const world = await startWorld({ env: kind === 'S3' ? await servers.env() : {} });
    const sent = await world.request();
    const { incoming, ticket } = await world.officer(sent);
    const content = Buffer.alloc(3 * SMALL_SEGMENT, 7);

    const refusals = new Set();
    let mend;
    world.tap = async (request, pass) => {
      if (request.method === 'PUT') await (mend ??= BREAKS[kind](world));
      const response = await pass(request);
      if (!response.ok) refusals.add((await response.clone().json()).error.code);
      return response;
    };
    let mended;
    const onStall = () =>
      (mended ??= readiness(world).then(async (checks) => (await (await mend)(), checks)));
    await new Upload(incoming, [source('a', content)], { segmentBytes: SMALL_SEGMENT }).run(
      ticket,
      { onStall },
    );
    expect([[...refusals], await mended]).toMatchObject([
      ['storage-unavailable'],
      { database: true, storage: false },
    ]);
    const [event] = eventsOfType((await sent.record()).chain, 'delivered');
    expect((await readDelivery(sent.own, event)).a.equals(content)).toBe(true);

    const mendAgain = await BREAKS[kind](world);
    expect(await codeOf(sent.own.delete())).toBe('storage-unavailable');
    await mendAgain();
    const blobs = () => collect(world.instance.context.blobs.list());
    expect(await blobs()).toHaveLength(4);
    await world.pass(HOUR);
    expect(await blobs()).toEqual([]);
  },
);

test('a full SQLite is called full, and takes the same call once there is room', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const database = await openDatabase(world.instance.context.config);
  onTestFinished(() => database.close());
  Object.assign(world.instance.context.store, storeOn(database), {
    close: world.instance.context.store.close,
  });
  const grow = () => sent.vault.update((document) => void (document.more = 'x'.repeat(1_000_000)));

  await database.rows(sql`pragma max_page_count = 1`);
  expect(await codeOf(grow)).toBe('storage-full');
  expect(await types(sent)).toEqual(['created', 'sent']);
  await database.rows(sql`pragma max_page_count = 1000000`);
  expect(await codeOf(grow)).toBe('no error');
});

test('the metrics need their token, and name nobody', async () => {
  const world = await startWorld({ env: TOKEN });
  const sent = await world.request();
  await world.deliver(sent, [source('a', 'abc')]);
  expect((await get(world, '/metrics', 'guess')).status).toBe(401);
  const all = await metrics(world);
  expect(all).toMatchObject({
    storage_bytes: 3,
    'calls_total{endpoint="createCase",status="204"}': 1,
  });
  expect(JSON.stringify(all)).not.toMatch(new RegExp(`${sent.id}|@|Erika|Acme`));
});
