import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { Upload } from '@/lib/client/company/upload';
import { DAY } from '@/lib/core/time';
import { codeOf, PERSON, readDelivery, source, startWorld } from './support/world';

test('the person sees every row and column that the database has for their case', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const { incoming, ticket } = await world.deliver(sent, [source('a', 'abc')]);
  await incoming.delegate(ticket);
  await world.api.call('openDelivery', {
    case: sent.id,
    token: ticket,
    body: { bytes: 5, segmentBytes: 65_536 },
  });
  const { held } = await sent.own.holdings();

  const db = new Database(join(world.dataDir, 'handback.sqlite'), { readonly: true });
  const column = (query) => db.prepare(query).pluck().all();
  const tables = column(
    `select t.name from sqlite_master t, pragma_table_info(t.name) c where c.name = 'case_id'`,
  );
  expect(tables.map((table) => [table, held[table]?.length])).toEqual(
    tables.map((table) => [
      table,
      column(`select 1 from ${table} where case_id = '${sent.id}'`).length || 'unused',
    ]),
  );
  expect(Object.keys({ frozenAt: 0, ...held.case })).toHaveLength(
    column(`select 1 from pragma_table_info('cases')`).length,
  );
  expect(held.deliveries.flatMap(({ pieces }) => pieces)).toHaveLength(
    column('select 1 from pieces').length,
  );
  db.close();
});

test('a frozen case is closed to all but its person, keeps its data longer, and shows that in its evidence', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const { event, ...officer } = await world.deliver(sent, [source('a', 'abc')]);
  const { deadline } = (await sent.record()).state;
  // Freeze the case in the middle of a commit, after that call has passed its access check.
  const { store } = world.instance.context;
  const { pieces } = store;
  store.pieces = async (id) => {
    const rows = await pieces(id);
    if (rows.length === 2) await ((store.pieces = pieces), sent.own.freeze(true));
    return rows;
  };
  expect(await codeOf(new Upload(officer.incoming, [source('b', 'b')]).run(officer.ticket))).toBe(
    'case-frozen',
  );
  await sent.own.freeze(true);

  for (const attempt of [
    () => world.openLink(sent),
    () => officer.incoming.sendCode(),
    () => world.answer(officer, 'refused', 'No'),
    () => world.followUp(sent, { type: 'replied', text: 'Hello' }),
  ])
    expect(await codeOf(attempt)).toBe('case-frozen');
  await world.pass(300 * DAY);
  expect(await readDelivery(sent.own, event)).toEqual({ a: Buffer.from('abc') });
  expect(await sent.record()).toMatchObject({ frozen: true, state: { deadline } });

  await sent.own.freeze(false);
  await world.openLink(sent);
  const { history } = (await world.verify(await world.bundle(sent))).summary;
  expect(history.rows.slice(3).map(({ title }) => title)).toEqual([
    expect.stringContaining('froze'),
    expect.stringContaining('lifted'),
  ]);
  await sent.own.freeze(true);
  await world.pass(66 * DAY);
  expect((await sent.record()).deliveries).toEqual([]);
});

test('each word to the person says when the data and the record are deleted', async () => {
  const world = await startWorld({
    env: { HANDBACK_KEEP_CASES_DAYS: '100', HANDBACK_KEEP_DELIVERIES_DAYS: '10' },
  });
  const sent = await world.request();
  const text = () => world.lastMail(PERSON).parsed.text.replace(/\s+/g, ' ');
  expect(text()).toContain('deleted on 13 June 2027');
  await world.pass(DAY);
  await world.deliver(sent, [source('a', 'a')]);
  expect(text()).toMatch(/before 16 March 2027.*deleted on 14 June 2027/);
  expect(await sent.record()).toMatchObject({
    expiresAt: '2027-06-14T09:30:00Z',
    deliveries: [{ expiresAt: '2027-03-16T09:30:00Z' }],
  });
});
