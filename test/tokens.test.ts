import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { buildReceipt } from '@/lib/client/company/receipt';
import { eventsOfType } from '@/lib/core/events/chain';
import { encryptTo } from '@/lib/core/keys/case-key';
import { sha256Bulk } from '@/lib/core/keys/hash';
import { tokenFor } from '@/lib/core/keys/issued-token';
import { streamOf } from '@/lib/core/streams';
import { DAY, HOUR } from '@/lib/core/time';
import { installedFonts } from '@/lib/server/fonts';
import { leaks } from './support/leaks';
import { filesIn, lacks, pdfText } from './support/tools';
import { codeOf, COMPANY, ORIGIN, readDelivery, source, startWorld } from './support/world';

const NO_BYTES = { bytes: 0, segmentBytes: 65_536 };

test('a company token answers its own mailbox’s requests, until it is revoked', async () => {
  const world = await startWorld();
  const call = (name, token, rest) => world.api.call(name, { token, ...rest });
  const sent = await world.request();
  const other = await world.request({ companyEmail: 'dpo@other.example' }, sent.person);
  const incoming = await world.openLink(sent);

  const keeper = await world.keeper();
  const made = await call('makeCompanyToken', keeper);
  await world.settle();
  expect(world.lastMail(COMPANY).parsed.text).toContain(made.id);
  expect(leaks({ token: made.token, address: COMPANY }, filesIn(world.dataDir))).toEqual([]);

  // No other credential works as a keeper ticket or a company token, and neither of those works as
  // any other credential.
  const { ticket } = await world.officer(sent);
  for (const token of [ticket, sent.ticket, made.token, await world.confirmMailbox(COMPANY)])
    expect(await codeOf(call('makeCompanyToken', token))).toBe('keeper-code-required');
  for (const token of [ticket, keeper])
    expect(await codeOf(incoming.redeem(token))).toBe('token-invalid');
  for (const token of [keeper, made.token])
    expect(
      await codeOf(call('attestMailbox', token, { body: { statement: 'a'.repeat(64) } })),
    ).toBe('mailbox-unconfirmed');
  expect(await codeOf(incoming.delegate(made.token))).toBe('token-invalid');
  expect(await codeOf((await world.openLink(other)).redeem(made.token))).toBe(
    'token-other-mailbox',
  );

  await world.pass(2 * HOUR);
  expect(await codeOf(call('listCompanyTokens', keeper))).toBe('keeper-code-required');
  await world.pass(100 * DAY);
  const officer = { incoming, ticket: await incoming.redeem(made.token) };
  await world.answer(officer, 'acknowledged', '');
  expect((await sent.record()).entries.at(-1).answerer).toMatchObject({
    address: COMPANY,
    via: 'company-token',
  });
  const { checks } = await world.verify(await world.bundle(sent));
  expect(checks.find(({ id }) => id === 'answerer').detail).toContain('held a token');

  const delegated = await incoming.delegate(officer.ticket);
  const outsider = await world.keeper('dpo@other.example');
  await call('revokeCompanyToken', outsider, { id: made.id });
  expect((await call('listCompanyTokens', outsider)).tokens).toEqual([]);
  const again = await world.keeper();
  expect((await call('listCompanyTokens', again)).tokens.map(({ id }) => id)).toEqual([made.id]);

  await call('revokeCompanyToken', again, { id: made.id });
  expect(await codeOf(incoming.redeem(made.token))).toBe('token-revoked');
  for (const token of [officer.ticket, delegated.token])
    expect(await codeOf(call('openDelivery', token, { case: sent.id, body: NO_BYTES }))).toBe(
      'token-revoked',
    );

  const last = await call('makeCompanyToken', again);
  await world.pass(366 * DAY);
  expect(await codeOf(incoming.redeem(last.token))).toBe('token-revoked');
  expect(await world.instance.context.store.token(last.id)).toBeUndefined();
});

test('an upload token delivers to one case, and can do nothing else', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const other = await world.request({}, sent.person);
  const { incoming, ticket } = await world.officer(sent);
  const { id, token } = await incoming.delegate(ticket);
  const processor = { incoming, ticket: token };

  const { event } = await world.deliver(sent, [source('a', 'data')], processor);
  expect(await readDelivery(sent.own, event)).toEqual({ a: Buffer.from('data') });
  expect((await sent.record()).entries.at(-1).answerer.via).toBe('upload-token');
  expect(world.lastMail(COMPANY).parsed.text).toContain(id);

  const on = (name, rest) => codeOf(world.api.call(name, { case: sent.id, token, id, ...rest }));
  expect(await codeOf(world.answer(processor, 'refused', 'No.'))).toBe('token-upload-only');
  expect(await codeOf(incoming.delegate(token))).toBe('token-upload-only');
  expect(await on('revokeUploadToken')).toBe('token-upload-only');
  for (const name of ['readCase', 'readLetter', 'readManifest'])
    expect(await on(name, { delivery: event.facts.delivery })).toBe('token-invalid');
  expect(await on('openDelivery', { case: other.id, body: NO_BYTES })).toBe('token-invalid');

  await on('revokeUploadToken', { case: other.id, token: (await world.officer(other)).ticket });
  expect(await on('openDelivery', { body: NO_BYTES })).toBe('no error');
  await on('revokeUploadToken', { token: ticket });
  expect(await on('openDelivery', { body: NO_BYTES })).toBe('token-revoked');

  expect(tokenFor(ORIGIN, `\ufeff“${token.slice(0, 70)}\r\n${token.slice(70)}”\n`)).toEqual({
    kind: 'upload',
    token,
  });
  expect(() => tokenFor(`${ORIGIN}.evil.example`, token)).toThrow('token-other-site');
  expect(() => tokenFor(ORIGIN, token.slice(0, 80))).toThrow('token-malformed');
});

test.skipIf(lacks('pdftotext'))(
  'one message is delivered once, and a faulty upload leaves nothing',
  async () => {
    const world = await startWorld({ env: { HANDBACK_MAX_DELIVERY_BYTES: '10000000' } });
    const sent = await world.request();
    const { incoming, ticket } = await world.officer(sent);
    const { token } = await incoming.delegate(ticket);
    const put = async (body, headers = { 'Content-Length': body.length }) => {
      const init = {
        method: 'PUT',
        body,
        headers: { Authorization: `Bearer ${token}`, ...headers },
      };
      const response = await world.instance.handle(
        new Request(`${ORIGIN}/api/v1/cases/${sent.id}/message`, init),
      );
      return response.json().then((json) => json.error?.code ?? json);
    };
    const blobs = () =>
      Object.keys(filesIn(world.dataDir)).filter((path) => path.startsWith('blobs'));
    const content = randomBytes(9_000_000);
    const message = await encryptTo(incoming.request.recipients, content);

    expect(await put(Buffer.from('name;email\n'))).toBe('not-openpgp');
    expect(await put(Buffer.of())).toBe('not-openpgp');
    expect(await put(message, {})).toBe('length-required');
    expect(await put(message, { 'Content-Length': 10_000_001 })).toBe('delivery-too-large');
    expect(await put(message.subarray(0, -1000), { 'Content-Length': message.length })).toBe(
      'upload-corrupted',
    );
    expect([blobs(), await world.instance.context.store.deliveries(sent.id)]).toEqual([[], []]);

    const reply = await put(message);
    expect(reply).toMatchObject({ sha256: await sha256Bulk(message), bytes: message.length });
    expect(await put(message)).toEqual(reply);
    expect(blobs()).toHaveLength(3);
    await world.settle();

    const [event, ...more] = eventsOfType((await sent.record()).chain, 'delivered');
    expect([(await readDelivery(sent.own, event)).data.equals(content), more]).toEqual([true, []]);
    const receipt = await buildReceipt(incoming, { seq: event.seq, openings: {} }, installedFonts);
    expect(pdfText(receipt).replaceAll(' ', '')).toContain(reply.sha256);
    for (const evidence of [receipt, await world.bundle(sent, { manifests: true })])
      expect(
        (await world.verify(evidence)).checks.filter(({ status }) => status === 'fail'),
      ).toEqual([]);
  },
);

test('a delivery that the disk cannot hold is refused before it starts', async () => {
  const world = await startWorld({ env: { HANDBACK_MAX_DELIVERY_BYTES: String(2 ** 52) } });
  const sent = await world.request();
  const { ticket: token } = await world.officer(sent);
  const body = { ...NO_BYTES, bytes: 2 ** 52 };
  expect(await codeOf(world.api.call('openDelivery', { case: sent.id, token, body }))).toBe(
    'storage-full',
  );
});

test('a revocation ends an upload that is under way', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const { incoming, ticket } = await world.officer(sent);
  const { id, token } = await incoming.delegate(ticket);
  const message = await encryptTo(incoming.request.recipients, Buffer.from('late'));
  async function* slowly() {
    yield message.subarray(0, -1);
    await world.api.call('revokeUploadToken', { case: sent.id, token: ticket, id });
    yield message.subarray(-1);
  }
  const headers = { Authorization: `Bearer ${token}`, 'Content-Length': message.length };
  const init = { method: 'PUT', headers, body: streamOf(slowly()), duplex: 'half' };
  const response = await world.instance.handle(
    new Request(`${ORIGIN}/api/v1/cases/${sent.id}/message`, init),
  );
  expect((await response.json()).error.code).toBe('token-revoked');
  expect(await world.instance.context.store.deliveries(sent.id)).toEqual([]);
});

test('plus-addresses share one allowance of codes, but cannot keep a company from revoking', async () => {
  const world = await startWorld({ env: { HANDBACK_MAILS_PER_MAILBOX: '2' } });
  await world.api.call('makeCompanyToken', { token: await world.keeper() });
  const outcomes = [];
  for (const address of ['dpo+1@acme.example', 'dpo+2@acme.example', COMPANY])
    outcomes.push(await codeOf(world.keeper(address)));
  expect(outcomes).toEqual(['no error', 'too-many-codes', 'no error']);
});
