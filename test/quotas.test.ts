import { expect, test } from 'vitest';
import { sendRequest } from '@/lib/client/person/request/send-request';
import { HandbackError } from '@/lib/core/errors';
import { DAY, MINUTE } from '@/lib/core/time';
import { smtpError } from '@/lib/server/practice/mailbox';
import { codeOf, COMPANY, source, startWorld } from './support/world';

test('a domain’s many mailboxes share one allowance, and the instance has one of its own', async () => {
  const world = await startWorld({
    env: { HANDBACK_MAILS_PER_DOMAIN: '2', HANDBACK_MAILS_PER_DAY: '3' },
  });
  const { person } = await world.request({ email: 'a@bulk.example' });
  await world.request({ email: 'b@sub.bulk.example' });
  expect(await codeOf(world.newPerson('c@bulk.example'))).toBe('domain-busy');
  expect(await codeOf(world.request({ email: 'a@bulk.example' }, person))).toBe('domain-busy');

  const other = await world.request();
  expect(await codeOf(world.request({}, other.person))).toBe('service-busy');
  for (const name of ['d', 'e']) await world.confirmMailbox(`${name}@else.example`);
  expect(await codeOf(world.confirmMailbox('f@else.example'))).toBe('service-busy');
  // A company can still answer.
  await world.officer(other);
  await world.pass(DAY + MINUTE);
  await world.request();
});

test('storage is bounded for a case, for a sender’s day and for the instance', async () => {
  const env = {
    HANDBACK_MAX_CASE_BYTES: '100',
    HANDBACK_BYTES_PER_DOMAIN: '150',
    HANDBACK_MAX_STORAGE_BYTES: '180',
  };
  const world = await startWorld({ env });
  const sender = async (changes) => {
    const sent = await world.request(changes);
    const officer = await world.officer(sent);
    return {
      announce: (bytes) =>
        world.api.call('openDelivery', {
          case: sent.id,
          token: officer.ticket,
          body: { bytes, segmentBytes: 65_536 },
        }),
      send: (bytes) => codeOf(world.deliver(sent, [source('a', Buffer.alloc(bytes))], officer)),
    };
  };
  const [first, second, idle] = [
    await sender(),
    await sender({ companyEmail: 'other@acme.example' }),
    await sender(),
  ];
  await idle.announce(100);
  expect([await idle.send(1), await first.send(101), await first.send(100)]).toEqual([
    'case-storage-full',
    'case-storage-full',
    'no error',
  ]);
  expect([await second.send(51), await second.send(50)]).toEqual(['too-many-bytes', 'no error']);
  await world.pass(DAY + MINUTE);
  expect([await second.send(31), await second.send(30)]).toEqual(['storage-full', 'no error']);
});

test('refused requests take nothing from anyone’s allowance', async () => {
  const world = await startWorld({
    env: {
      HANDBACK_MAILS_PER_DOMAIN: '4',
      HANDBACK_MAILS_PER_MAILBOX: '2',
      HANDBACK_MAILS_PER_RECIPIENT: '1',
    },
  });
  const { person } = await world.request({ email: 'a@provider.example' });
  const again = (companyEmail) =>
    codeOf(world.request({ email: 'a@provider.example', companyEmail }, person));
  for (let i = 0; i < 4; i++) expect(await again(COMPANY)).toBe('recipient-busy');
  expect(await again('dpo@second.example')).toBe('no error');
  expect(
    await codeOf(world.request({ email: 'b@provider.example', companyEmail: 'dpo@third.example' })),
  ).toBe('no error');
});

test('a write that fails, and a commit that is refused, cost nothing', async () => {
  const world = await startWorld({
    env: { HANDBACK_MAILS_PER_MAILBOX: '1', HANDBACK_BYTES_PER_DOMAIN: '100' },
  });
  const { store } = world.instance.context;
  const { apply } = store;
  const failing = (kind) => {
    store.apply = (...changes) =>
      changes.some((change) => change.do === kind)
        ? Promise.reject(new HandbackError('storage-full'))
        : apply(...changes);
  };
  const person = await world.newPerson();
  failing('add-case');
  expect(await codeOf(world.request({}, person))).toBe('storage-full');
  failing('commit-delivery');
  const sent = await world.request({}, person);
  const officer = await world.officer(sent);
  const deliver = () => codeOf(world.deliver(sent, [source('a', Buffer.alloc(60))], officer));
  expect(await deliver()).toBe('storage-full');
  store.apply = apply;
  expect(await deliver()).toBe('no error');
});

test('a code that is refused, by a limit or by the relay, costs nothing', async () => {
  let refusal = smtpError(550, '5.1.1 No such mailbox');
  const world = await startWorld({
    env: { HANDBACK_MAILS_PER_MAILBOX: '1' },
    smtp: { onRcptTo: (_, __, done) => done(refusal) },
  });
  for (let i = 0; i < 6; i++) expect(await codeOf(world.confirmMailbox())).toBe('mail-rejected');
  refusal = null;
  expect(await codeOf(world.confirmMailbox())).toBe('no error');
});

test('new requests cannot use up what replies need, and replies have limits of their own', async () => {
  const one = ['MAILBOX', 'RECIPIENT', 'DOMAIN', 'DAY'].map((name) => [
    `HANDBACK_MAILS_PER_${name}`,
    '1',
  ]);
  const world = await startWorld({ env: Object.fromEntries(one) });
  const sent = await world.request();
  expect(await codeOf(world.request({}, sent.person))).toBe('too-many-requests');
  const reply = () => codeOf(world.followUp(sent, { type: 'replied', text: 'Here it is.' }));
  expect([await reply(), await reply()]).toEqual(['no error', 'too-many-messages']);
});

test('letters that fail their check stop their own mailbox, and nobody else', async () => {
  const world = await startWorld({
    env: { HANDBACK_MAILS_PER_MAILBOX: '1', HANDBACK_MAILS_PER_DOMAIN: '2' },
  });
  const person = await world.newPerson();
  const [signed, other] = [await world.sign(person), await world.sign(person)];
  const faulty = {
    ...signed,
    submission: { ...signed.submission, letter: other.submission.letter },
  };
  const send = () => codeOf(sendRequest(person.vault, faulty));
  expect([await send(), await send(), await send()]).toEqual([
    'letter-mismatch',
    'letter-mismatch',
    'too-many-faulty-letters',
  ]);
  expect(await codeOf(world.request({ email: 'max@person.example' }))).toBe('no error');
});

test('by default, one mail provider’s users may send 25,000 requests a day', async () => {
  const world = await startWorld();
  expect(world.instance.context.config.mailsPerDay.domain).toBe(25_000);
});
