import { expect, test } from 'vitest';
import { DAY, MINUTE } from '@/lib/core/time';
import { codeOf, source, startWorld } from './support/world';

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
