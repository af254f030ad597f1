import { expect, test } from 'vitest';
import { DAY, MINUTE } from '@/lib/core/time';
import { codeOf, startWorld } from './support/world';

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
  const opener = async (changes) => {
    const sent = await world.request(changes);
    const { ticket: token } = await world.officer(sent);
    return (bytes) =>
      codeOf(
        world.api.call('openDelivery', {
          case: sent.id,
          token,
          body: { bytes, segmentBytes: 65_536 },
        }),
      );
  };
  const [first, second] = [await opener(), await opener({ companyEmail: 'other@acme.example' })];
  expect([await first(101), await first(100), await first(1)]).toEqual([
    'case-storage-full',
    'no error',
    'case-storage-full',
  ]);
  expect([await second(51), await second(50)]).toEqual(['too-many-bytes', 'no error']);
  await world.pass(DAY + MINUTE);
  expect([await second(31), await second(30)]).toEqual(['storage-full', 'no error']);
});
