import { expect, onTestFinished, test } from 'vitest';
import { forward } from '@/lib/client/person/case/forward';
import { Vault } from '@/lib/client/person/vault/vault';
import { randomBytes, utf8 } from '@/lib/core/bytes';
import { newRecoveryCode } from '@/lib/core/keys/recovery-code';
import { DAY, HOUR, MINUTE } from '@/lib/core/time';
import { newInbox } from './support/inbox';
import { serveHttp } from './support/services';
import { walletWorld } from './support/wallet';
import { codeOf, source, startWorld } from './support/world';

// These tests use up each limit in the documentation's tables, with the documented figures.

async function times(count, use) {
  for (let i = 0; i < count; i++) await use(i);
}

async function allows(count, use, refusal) {
  await times(count, use);
  expect(await codeOf(use(count))).toBe(refusal);
}

/** Expects `daily` uses to be allowed each day until `total` is reached, and then `case-full`. */
async function allowsOverDays(world, { daily, total }, use, refusal) {
  for (let used = daily; used < total; used += daily) {
    await allows(daily, use, refusal);
    await world.pass(DAY + MINUTE);
  }
  await allows(daily, use, 'case-full');
}

const staysVerifiable = async (world, sent) =>
  expect((await world.verify(await world.bundle(sent))).verdict).toBe('unconfirmed');

test('a mailbox: codes, vaults, inboxes, and requests to one address', async () => {
  const world = await startWorld();
  const person = await world.newPerson();
  await allows(4, () => world.confirmMailbox(), 'too-many-codes');
  await allows(
    9,
    () => Vault.create(world.api, person.ticket, newRecoveryCode()),
    'too-many-vaults',
  );
  await allows(5, () => world.request({}, person), 'too-many-repeats');
  expect(await codeOf(newInbox(world, { address: 'a@b.example', purpose: 'x'.repeat(501) }))).toBe(
    'offer-invalid',
  );
  const inbox = () => world.pass(HOUR).then(() => newInbox(world));
  await allows(5, inbox, 'too-many-transfers');
});

test('a vault: passkeys', async () => {
  const { vault } = await (await startWorld()).newPerson();
  const add = (i) =>
    vault.addPasskey({ id: `key${i}`, publicKey: 'AQID', secret: randomBytes(32) });
  await allows(31, add, 'too-many-passkeys');
});

test('a company: tokens at one time, and new ones in a day', async () => {
  const world = await startWorld();
  const token = await world.keeper();
  const make = () => world.api.call('makeCompanyToken', { token });
  for (let round = 0; round < 2; round++) {
    await allows(20, make, 'too-many-tokens');
    for (const { id } of (await world.api.call('listCompanyTokens', { token })).tokens)
      await world.api.call('revokeCompanyToken', { token, id });
  }
  expect(await codeOf(make())).toBe('too-many-new-tokens');
});

test('a case: the company’s answers', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const { incoming, ticket } = await world.officer(sent);
  const answer = async () => (await incoming.prepareAnswer('asked', 'Which account?'))(ticket);
  await allowsOverDays(world, { daily: 20, total: 200 }, answer, 'too-many-answers');
  await staysVerifiable(world, sent);
});

test('a case: the person’s notes, and their files', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const note = (file) =>
    world.followUp(sent, { type: 'noted', account: { what: 'other', day: '2027-03-05' }, file });
  const withFile = (size) => note({ name: 'a.pdf', bytes: utf8('%PDF-'.padEnd(size)) });

  expect(await codeOf(withFile(5_000_001))).toBe('file-too-large');
  await allows(8, (i) => withFile(i === 0 ? 5_000_000 : 5), 'too-many-note-files');
  await times(12, () => note());
  await world.pass(DAY + MINUTE);
  await allowsOverDays(world, { daily: 20, total: 80 }, () => note(), 'too-many-notes');
});

test('a case: forwards', async () => {
  const world = await startWorld();
  const [sent, { offer }] = [await world.request(), await newInbox(world)];
  await world.deliver(sent, [source('a', 'a')]);
  const pass = () => forward(sent.own, offer, [source('a', 'a')]);
  await allowsOverDays(world, { daily: 10, total: 30 }, pass, 'too-many-transfers');
});

test('a case: freezes and DKIM look-ups', async () => {
  const world = await startWorld();
  const { own } = await world.request();
  await allows(10, () => own.freeze(true).then(() => own.freeze(false)), 'case-full');
  const body = { name: 'mail._domainkey.acme.example' };
  await allows(
    60,
    () => world.api.call('attestDkimKey', { ...own.owner, body }),
    'too-many-lookups',
  );
});

test('a case: codes to a company’s domain', async () => {
  const world = await startWorld();
  const incoming = await world.openLink(
    await world.request({
      channel: 'webform',
      webform: 'https://acme.example/privacy',
      companyDomain: 'acme.example',
    }),
  );
  const send = (i) => world.pass(16 * MINUTE).then(() => incoming.sendCode(`n${i}@acme.example`));
  await allows(20, send, 'too-many-codes');
});

test('a mailbox: visits to identity providers', async () => {
  const world = await startWorld({
    env: async ({ now, dataDir }) => ({
      ...(await walletWorld(dataDir, now())).settings,
      HANDBACK_MAILS_PER_MAILBOX: '1',
    }),
  });
  const { unsent } = await world.unsent();
  await allows(6, () => unsent.startWallet('same'), 'too-many-visits');
});

test('the instance: block header look-ups', async () => {
  const explorer = await serveHttp(async () => new Response('', { status: 404 }));
  onTestFinished(() => explorer.close());
  const world = await startWorld({ env: { HANDBACK_ESPLORA_URL: explorer.url } });
  const lookUp = () => codeOf(world.api.call('readBlockHeader', { height: '1' }));
  await times(600, async () => expect(await lookUp()).toBe('header-unavailable'));
  expect(await lookUp()).toBe('too-many-lookups');
});
