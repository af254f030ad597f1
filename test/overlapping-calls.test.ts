import { expect, test } from 'vitest';
import { Upload } from '@/lib/client/company/upload';
import { prepareFollowUp } from '@/lib/client/person/case/follow-up';
import { casesIn } from '@/lib/client/person/case/vault-cases';
import { sendRequest } from '@/lib/client/person/request/send-request';
import { Vault } from '@/lib/client/person/vault/vault';
import { recoverySecret } from '@/lib/core/vault/slot';
import { codeOf, COMPANY, PERSON, source, startWorld } from './support/world';

const typesOf = async (sent) => (await sent.record()).chain.events.map(({ type }) => type);
const mailsTo = (world, address) => world.mails.filter(({ to }) => to === address).length;

/**
 * Sends every later POST that matches `path` twice at once, like a proxy that retries too early.
 */
function doubleCalls(world, path) {
  world.tap = async (request, pass) => {
    if (request.method !== 'POST' || !path.test(request.url)) return pass(request);
    const [first, second] = await Promise.all([pass(request.clone()), pass(request)]);
    expect([first.status, await first.text()]).toEqual([
      second.status,
      await second.clone().text(),
    ]);
    return second;
  };
}

/** Holds back POSTs to `path` until `count` have arrived, and then releases them together. */
function gather(world, path, count) {
  const waiting = [];
  world.tap = async (request, pass) => {
    if (request.method === 'POST' && path.test(request.url))
      await new Promise((go) => waiting.push(go) >= count && waiting.forEach((one) => one()));
    return pass(request);
  };
}

test('two identical calls that overlap give one event and one mail', async () => {
  const world = await startWorld();
  const person = await world.newPerson();
  const signed = await world.sign(person);
  doubleCalls(world, /\/(cases|answers|messages|notes|commit|freeze)$/);
  await sendRequest(person.vault, signed);
  const sent = await world.sent(person, signed);
  const officer = await world.officer(sent);
  const before = [mailsTo(world, PERSON), mailsTo(world, COMPANY)];

  await world.answer(officer, 'asked', 'Which account?');
  await world.followUp(sent, { type: 'replied', text: 'This one.' });
  await world.followUp(sent, { type: 'noted', account: { what: 'other', day: '2027-03-05' } });
  await officer.incoming.refresh();
  await world.deliver(sent, [source('a', 'a')], officer);
  await sent.own.freeze(true);

  expect(await typesOf(sent)).toEqual([
    'created',
    'sent',
    'asked',
    'replied',
    'relayed',
    'noted',
    'delivered',
    'frozen',
  ]);
  expect([mailsTo(world, PERSON), mailsTo(world, COMPANY)]).toEqual(before.map((n) => n + 3));
});

test.for([
  ['HANDBACK_MAX_CASE_BYTES', /\/deliveries$/, 'case-storage-full'],
  ['HANDBACK_BYTES_PER_DOMAIN', /\/commit$/, 'too-many-bytes'],
  ['HANDBACK_MAX_STORAGE_BYTES', /\/deliveries$/, 'storage-full'],
])(
  'of three deliveries at once, only the one that fits passes %s',
  async ([setting, path, refusal]) => {
    const world = await startWorld({ env: { [setting]: '100' } });
    const sent = await world.request();
    const { incoming, ticket } = await world.officer(sent);
    gather(world, path, 3);
    const outcomes = await Promise.all(
      ['a', 'b', 'c'].map((name) =>
        codeOf(new Upload(incoming, [source(name, Buffer.alloc(60))]).run(ticket)),
      ),
    );
    expect(outcomes.sort()).toEqual(['no error', refusal, refusal].sort());
    expect((await sent.record()).deliveries).toHaveLength(1);
  },
);

test('a delivery that began before a withdrawal is not committed after it', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const { incoming, ticket } = await world.officer(sent);
  const withdraw = await prepareFollowUp(sent.own, { type: 'withdrawn', text: 'Never mind.' });
  world.tap = async (request, pass) => {
    if (request.url.endsWith('/commit')) await withdraw();
    return pass(request);
  };
  expect(await codeOf(new Upload(incoming, [source('a', 'a')]).run(ticket))).toBe('case-withdrawn');
  expect(await typesOf(sent)).not.toContain('delivered');
});

test('of two withdrawals at once, one is recorded', async () => {
  const world = await startWorld();
  const sent = await world.request();
  gather(world, /\/messages$/, 2);
  const withdraw = (text) => codeOf(world.followUp(sent, { type: 'withdrawn', text }));
  expect((await Promise.all(['One', 'Two'].map(withdraw))).sort()).toEqual([
    'case-withdrawn',
    'no error',
  ]);
});

test('tokens that are made at once stop at the limit', async () => {
  const world = await startWorld();
  const token = await world.keeper();
  await Promise.all(
    Array.from({ length: 25 }, () => codeOf(world.api.call('makeCompanyToken', { token }))),
  );
  expect((await world.api.call('listCompanyTokens', { token })).tokens).toHaveLength(20);
});

test('an answer that missed a colleague’s is refused, and one that missed only a reminder is not', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const { incoming, ticket } = await world.officer(sent);
  const seen = async () => (await incoming.refresh()).chain.events.length;
  const answer = async (count) =>
    codeOf((await incoming.prepareAnswer('no-data', ''))(ticket, count));
  const upload = (count) => codeOf(new Upload(incoming, [source('b', 'b')]).run(ticket, {}, count));

  const early = await seen();
  await world.deliver(sent, [source('a', 'a')]);
  expect([await answer(early), await upload(early)]).toEqual([
    'answer-outdated',
    'answer-outdated',
  ]);

  const current = await seen();
  await world.followUp(sent, { type: 'reminded', text: 'Well?' });
  expect(await answer(current)).toBe('no error');
});

test('two devices that write at once lose no case', async () => {
  const world = await startWorld();
  const person = await world.newPerson();
  const unlock = () => Vault.unlock(world.api, recoverySecret(person.code));
  const devices = [person.vault, await unlock()];
  const requests = [await world.sign(person), await world.sign(person)];
  const statuses = [];
  world.tap = (request, pass) =>
    pass(request).then((response) => (statuses.push(response.status), response));

  await Promise.all(devices.map((vault, i) => sendRequest(vault, requests[i])));
  expect(statuses).toContain(409);
  expect(
    casesIn(await unlock())
      .map(({ entry }) => entry.id)
      .sort(),
  ).toEqual(requests.map(({ entry }) => entry.id).sort());
});
