import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND } from '@/lib/core/time';
import { stampStatus } from '@/lib/core/timestamp/status';
import { smtpError } from '@/lib/server/practice/mailbox';
import { handback } from './support/cli';
import { codeOf, COMPANY, ORIGIN, readDelivery, source, startWorld } from './support/world';

async function withDelivery(options = {}) {
  const world = await startWorld({ env: { HANDBACK_METRICS_TOKEN: 'secret' }, ...options });
  const sent = await world.request();
  const { event } = await world.deliver(sent, [source('a', 'a')]);
  return {
    world,
    sent,
    isKept: async () => (await codeOf(readDelivery(sent.own, event))) === 'no error',
  };
}

async function isPaused({ instance }) {
  const headers = { Authorization: 'Bearer secret' };
  const metrics = await instance.handle(new Request(`${ORIGIN}/metrics`, { headers }));
  return /^handback_deletion_paused (\d)$/m.exec(await metrics.text())?.[1] === '1';
}

test.for([91, 1100, 4000])(
  'a clock that is %i days ahead for five seconds deletes nothing',
  async (days) => {
    const { world, sent, isKept } = await withDelivery();
    await world.misSetClock(days * DAY);
    await world.pass(5 * SECOND);
    const paused = await isPaused(world);
    await world.misSetClock(0);

    expect(await isKept()).toBe(true);
    await sent.vault.refresh();
    expect([paused, await isPaused(world)]).toEqual([true, false]);
    expect(world.logs.filter((line) => line.includes('deleting is paused'))).toHaveLength(1);
    await world.pass(91 * DAY);
    expect(await isKept()).toBe(false);
  },
);

test('a start with a wrong clock deletes nothing either', async () => {
  const { world, isKept } = await withDelivery();
  await world.misSetClock(91 * DAY);
  await world.restart();
  await world.pass(HOUR);
  expect([await isKept(), await isPaused(world)]).toEqual([true, true]);
});

test('a new time is trusted once it has held for a week, also across restarts', async () => {
  const { world, isKept } = await withDelivery();
  await world.misSetClock(91 * DAY);
  for (let day = 0; day < 6; day++) {
    await world.pass(DAY);
    await world.restart();
    await world.settle();
  }
  expect(await isKept()).toBe(true);
  await world.pass(DAY + HOUR);
  expect([await isKept(), await isPaused(world)]).toEqual([false, false]);
});

test('a second leap starts the week again', async () => {
  const { world, isKept } = await withDelivery();
  await world.misSetClock(91 * DAY);
  await world.misSetClock(120 * DAY);
  await world.pass(6 * DAY);
  expect(await isKept()).toBe(true);
});

test('the operator can confirm the time after a long outage', async () => {
  const { world, isKept } = await withDelivery({
    start: new Date(Date.now() - 91 * DAY).toISOString(),
  });
  await world.misSetClock(91 * DAY);
  const before = await handback(['doctor', '--json'], world.env);
  expect(before.json.checks.find(({ id }) => id === 'clock')).toMatchObject({
    status: 'fail',
    detail: expect.stringContaining('handback clock confirm'),
  });
  expect((await handback(['clock', 'confirm'], world.env)).status).toBe(0);
  await world.pass(MINUTE);
  expect([await isKept(), await isPaused(world)]).toEqual([false, false]);
});

test('what arrives while the clock is behind is kept for its whole time', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const officer = await world.officer(sent);
  await world.misSetClock(-1100 * DAY);
  const { event } = await world.deliver(sent, [source('a', 'a')], officer);
  await world.misSetClock(0);
  await world.pass(89 * DAY);
  expect(await readDelivery(sent.own, event)).toEqual({ a: Buffer.from('a') });
});

test('once the clock is right again, stamps are made and limits end on time', async () => {
  const world = await startWorld({ env: { HANDBACK_STAMP_SECONDS: '10' } });
  await world.misSetClock(91 * DAY);
  await world.request({ email: 'max@person.example' });
  for (let i = 0; i < 5; i++) await world.confirmMailbox();
  expect(await codeOf(world.confirmMailbox())).toBe('too-many-codes');

  await world.misSetClock(0);
  await world.pass(HOUR + MINUTE);
  const sent = await world.request();
  await world.pass(11 * SECOND);
  const stamps = [...(await sent.record()).stamps.values()];
  expect(stamps.map(({ ots }) => stampStatus(ots).kind)).toEqual(Array(5).fill('pending'));
});

test('a mail that is waiting is neither given up nor stranded by a leap', async () => {
  let refusal = smtpError(451, '4.7.1 Greylisted');
  const onRcptTo = ({ address }, _, done) => done(address === COMPANY ? refusal : null);
  const world = await startWorld({ smtp: { onRcptTo } });
  const sent = await world.request();
  await world.misSetClock(91 * DAY);
  refusal = null;
  await world.misSetClock(0);
  await world.pass(MINUTE);
  expect((await sent.record()).state.stage).toBe('waiting');
});
