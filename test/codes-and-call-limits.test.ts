import { expect, test } from 'vitest';
import { Upload } from '@/lib/client/company/upload';
import { sha256 } from '@/lib/core/keys/hash';
import { DAY, MINUTE } from '@/lib/core/time';
import { codeIn } from './support/services';
import {
  codeOf,
  COMPANY,
  ORIGIN,
  PERSON,
  SMALL_SEGMENT,
  source,
  startWorld,
} from './support/world';

async function mailboxCodes(world, address = PERSON) {
  await world.api.call('sendMailboxCode', { body: { address } });
  return {
    code: codeIn(world.lastMail(address).parsed.text),
    enter: (code) => codeOf(world.api.call('confirmMailbox', { body: { address, code } })),
  };
}

test('a code works once, for its own address, for half an hour', async () => {
  const world = await startWorld();
  const [first, other] = [
    await mailboxCodes(world),
    await mailboxCodes(world, 'max@person.example'),
  ];
  expect(await other.enter(first.code)).toBe('code-wrong');
  expect(await first.enter('123')).toBe('code-length');
  expect(await first.enter(` ${first.code}\n`)).toBe('no error');
  expect(await first.enter(first.code)).toBe('code-wrong');
  await world.pass(31 * MINUTE);
  expect(await other.enter(other.code)).toBe('code-wrong');
});

test('five guesses are all that there are, also when made at once', async () => {
  const world = await startWorld();
  const { code, enter } = await mailboxCodes(world);
  const wrong = String((Number(code.replace(' ', '')) + 1) % 1e8).padStart(8, '0');
  const outcomes = await Promise.all(Array.from({ length: 12 }, () => enter(wrong)));
  expect(outcomes.filter((outcome) => outcome === 'code-wrong')).toHaveLength(5);
  expect(await enter(code)).toBe('too-many-attempts');
  await world.pass(16 * MINUTE);
  expect(await enter(code)).toBe('no error');
});

test('mails are limited for each mailbox, plus-addresses included, and for each recipient', async () => {
  const world = await startWorld({
    env: { HANDBACK_MAILS_PER_MAILBOX: '2', HANDBACK_MAILS_PER_RECIPIENT: '1' },
  });
  const { person } = await world.request();
  expect(await codeOf(world.request({}, person))).toBe('recipient-busy');
  await world.request({ companyEmail: 'dpo@second.example' }, person);
  expect(await codeOf(world.request({ companyEmail: 'dpo@other.example' }, person))).toBe(
    'too-many-requests',
  );
  await mailboxCodes(world, 'erika+1@person.example');
  expect(await codeOf(mailboxCodes(world, 'erika+2@person.example'))).toBe('too-many-codes');
  await world.pass(DAY + MINUTE);
  expect(await codeOf(world.request())).toBe('no error');
});

test('an endless body is cut off at the limit, and malformed calls are named', async () => {
  const world = await startWorld();
  const post = async (body, type = 'application/json') => {
    const response = await world.instance.handle(
      new Request(`${ORIGIN}/api/v1/mailbox/codes`, {
        method: 'POST',
        headers: { 'Content-Type': type },
        body,
        duplex: 'half',
      }),
    );
    return { status: response.status, ...(await response.json()).error };
  };
  const endless = new ReadableStream({
    pull: (controller) => controller.enqueue(new Uint8Array(4096)),
  });
  expect(await post(endless)).toMatchObject({ status: 413, code: 'body-too-large' });
  expect(await post('{')).toMatchObject({ status: 400, message: expect.stringContaining('JSON') });
  expect(await post('{"address":"a@b.example\\r\\nRCPT TO:<c@d.example>"}')).toMatchObject({
    status: 400,
    message: expect.stringContaining('address'),
  });
  expect(await post('{"address":"a@b.example"}', 'text/plain')).toMatchObject({ status: 400 });
  expect(world.mails).toEqual([]);
});

test('an upload is held to what it announced, and is final once committed', async () => {
  const world = await startWorld({
    env: { HANDBACK_MAX_DELIVERY_BYTES: '100000', HANDBACK_MAX_DELIVERY_FILES: '2' },
  });
  const sent = await world.request();
  const { incoming, ticket: token, event } = await world.deliver(sent, [source('a', 'a')]);
  const open = (bytes) =>
    world.api.call('openDelivery', {
      case: sent.id,
      token,
      body: { bytes, segmentBytes: SMALL_SEGMENT },
    });
  const put = (delivery, index, size, hash) => {
    const ciphertext = new Uint8Array(size);
    return codeOf(
      world.api.call('putSegment', {
        case: sent.id,
        token,
        delivery,
        index,
        body: { ciphertext, hash: hash ?? sha256(ciphertext) },
      }),
    );
  };

  expect(
    await codeOf(
      () =>
        new Upload(
          incoming,
          ['a', 'b', 'c'].map((name) => source(name, '')),
        ),
    ),
  ).toBe('too-many-files');
  expect(await codeOf(open(100_001))).toBe('delivery-too-large');
  const { delivery } = await open(10);
  expect(await put(delivery, '1', 10)).toBe('not-found');
  expect(await put(delivery, '0', 20_000)).toBe('body-too-large');
  expect(await put(delivery, '0', 10, sha256('other'))).toBe('upload-corrupted');
  const body = {
    contactKey: incoming.link.contactKey,
    manifest: sha256(''),
    ciphertext: sha256(''),
    answererSalt: new Uint8Array(32),
  };
  expect(
    await codeOf(world.api.call('commitDelivery', { case: sent.id, token, delivery, body })),
  ).toBe('delivery-incomplete');
  expect(await put(event.facts.delivery, '0', 10)).toBe('delivery-committed');
});

test('a requester cannot lock the company out, by wrong codes or through another case', async () => {
  const world = await startWorld({ env: { HANDBACK_MAILS_PER_RECIPIENT: '2' } });
  const first = await world.request();
  const [incoming, other] = [
    await world.openLink(first),
    await world.openLink(await world.request({}, first.person)),
  ];
  for (let i = 0; i < 3; i++) await other.sendCode();
  expect(await codeOf(other.sendCode())).toBe('too-many-codes');

  await incoming.sendCode();
  const code = codeIn(world.lastMail(COMPANY).parsed.text);
  const guess = `${(Number(code[0]) + 1) % 10}${code.slice(1)}`;
  for (let i = 0; i < 5; i++) expect(await codeOf(incoming.confirm(guess))).toBe('code-wrong');
  expect(await codeOf(incoming.confirm(guess))).toBe('too-many-attempts');
  expect(await codeOf(incoming.confirm(code))).toBe('no error');
});
