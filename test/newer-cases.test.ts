import { describe, expect, test } from 'vitest';
import { openArchived } from '@/lib/client/person/case/archived-case';
import { gatherEvidence } from '@/lib/client/person/case/complaint';
import { allCasesIn, casesIn, deleteEverything } from '@/lib/client/person/case/vault-cases';
import { waitingIn } from '@/lib/client/person/request/waiting-request';
import { mergeVaults } from '@/lib/client/person/vault/merge-vaults';
import { exportAll, restoreInto } from '@/lib/client/person/vault/migration';
import { Vault } from '@/lib/client/person/vault/vault';
import { Received } from '@/lib/client/receiver/received';
import { fetchOffer } from '@/lib/client/shared/offer';
import { utf8 } from '@/lib/core/bytes';
import { newSalt, sealPart, withoutOpening } from '@/lib/core/events/part';
import { encryptTo } from '@/lib/core/keys/case-key';
import { newPassphrase, openExportFile, readExportFile } from '@/lib/core/log/envelope';
import { readImport } from '@/lib/core/log/migration';
import { DAY } from '@/lib/core/time';
import { newVaultKey, openVault, sealVault } from '@/lib/core/vault/document';
import { history, readableHistory } from '@/lib/server/cases/history';
import { payloadOf, sealPayload } from '@/lib/server/jobs/job';
import { newInbox } from './support/inbox';
import { addNewerCase, addNewerEvent, inDatabase, signNewerRequest } from './support/newer-release';
import { codeOf, contentOf, source, startWorld } from './support/world';

// What the vault, the server and the other parties do with cases that a later release has touched.

const named = (companyName) => ({ companyName });

/** One person, with a case of every kind that this release cannot read, and one that it can. */
async function mixedVault() {
  const world = await startWorld();
  const person = await world.newPerson();
  const readable = await world.request(named('Readable'), person);
  const withEvent = await world.request(named('Newer event'), person);
  await addNewerEvent(world.dataDir, withEvent.id);
  const withTemplate = await addNewerCase(person, contentOf(named('Newer template')));
  const damaged = await world.request(named('Damaged'), person);
  const { entry } = await signNewerRequest(person, contentOf(named('Newer and unsent')));
  await person.vault.update((document, time) => {
    document.cases.find(({ id }) => id === damaged.id).statement = '{"v":';
    document.unsent = [{ entry, time, revision: 0, progress: {} }];
  });
  const vault = await Vault.open(world.api, person.vault.key);
  return { world, vault, ids: [readable, withEvent, withTemplate, damaged].map(({ id }) => id) };
}

describe('in a vault, a case that cannot be read', () => {
  test('costs only its own row', async () => {
    const { world, vault, ids } = await mixedVault();
    const rows = allCasesIn(vault).map(async (stored) => [
      stored.name,
      await codeOf(stored.record(world.describe())),
    ]);
    expect(await Promise.all(rows)).toEqual([
      ['Newer and unsent', 'case-unknown'],
      [ids[3], 'statement-invalid'],
      ['Newer template', 'unsupported'],
      ['Newer event', 'unsupported'],
      ['Readable', 'no error'],
    ]);
    expect(waitingIn(vault)).toEqual([]);
    const [withEvent] = casesIn(vault);
    expect(await codeOf(gatherEvidence(withEvent, world.describe(), {}))).toBe('unsupported');
  });

  test('is deleted with everything else, also from the server', async () => {
    const { world, vault, ids } = await mixedVault();
    await deleteEverything(vault);
    for (const id of ids) expect(await world.instance.context.store.case(id)).toBeUndefined();
    expect(await codeOf(Vault.open(world.api, vault.key))).toBe('vault-unknown');
  });

  test('survives a merge unchanged', async () => {
    const { world, vault } = await mixedVault();
    const { cases, unsent } = vault.document;
    const other = (await world.newPerson()).vault;
    await mergeVaults(other, vault);
    expect(new Set(other.document.cases)).toEqual(new Set(cases));
    expect(other.document.unsent.map(({ entry }) => entry)).toEqual(
      unsent.map(({ entry }) => entry),
    );
  });

  test('is in the full backup with its key and evidence, and the backup can be imported', async () => {
    const { world, vault, ids } = await mixedVault();
    const passphrase = newPassphrase();
    const unread = [];
    const file = await exportAll(vault, 'backup', passphrase, {
      onUnread: (name) => unread.push(name),
    });
    expect(unread).toEqual([ids[3]]);

    const imported = readImport(await openExportFile(await readExportFile(utf8(file)), passphrase));
    const outcomes = imported.cases.map(async ({ evidence, caseKey, open }) => [
      evidence && (await world.verify(evidence)).verdict,
      Boolean(caseKey),
      open,
    ]);
    expect(await Promise.all(outcomes)).toEqual([
      ['unconfirmed', true, true],
      ['unsupported', true, false],
      ['unsupported', true, false],
      [undefined, true, true],
      [undefined, true, false],
    ]);
    for (const one of imported.cases.slice(1, 3))
      expect(await codeOf(openArchived(one, world.describe()))).toBe('unsupported');

    const next = (await world.newPerson()).vault;
    await restoreInto(next, imported, true);
    expect(next.document.moved.map(({ statement }) => statement)).toEqual(
      allCasesIn(vault)
        .reverse()
        .map(({ entry }) => entry.statement),
    );
  });
});

test('a vault of a later version is not called damaged', async () => {
  const key = newVaultKey();
  expect(await codeOf(openVault(key, await sealVault(key, { v: 2 })))).toBe('unsupported');
  expect(await codeOf(openVault(key, await sealVault(key, { v: 1 })))).toBe('vault-damaged');
});

test('a company cannot stop its deadline with a message that this version does not know', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const { incoming, ticket } = await world.officer(sent);
  const json = utf8(JSON.stringify({ v: 2, case: sent.id, type: 'extended', text: 'Busy' }));
  const message = withoutOpening(await sealPart(incoming.request.recipients, json));
  const body = {
    type: 'extended',
    contactKey: incoming.link.contactKey,
    message,
    answererSalt: newSalt(),
  };
  await world.api.call('giveAnswer', { case: sent.id, token: ticket, body });
  await world.pass(40 * DAY);

  expect((await sent.record()).state).toMatchObject({
    stage: 'overdue',
    extension: { verdict: 'unreadable' },
  });
  expect(
    (await world.verify(await world.bundle(sent))).summary.history.state.deadline,
  ).toBeDefined();
});

test('one arrival with a newer event leaves the inbox open', async () => {
  const world = await startWorld();
  const inbox = await newInbox(world);
  const { receiver } = await fetchOffer(world.api, inbox.link);
  const cases = [await world.request({ receiver }), await world.request({ receiver })];
  for (const sent of cases) await world.deliver(sent, [source('a.csv', 'n\n1\n')]);
  await addNewerEvent(world.dataDir, cases[0].id);

  const outcomes = (await inbox.arrivals()).map(async (arrival) => [
    arrival.case,
    await codeOf(Received.open(inbox, arrival)),
  ]);
  expect(Object.fromEntries(await Promise.all(outcomes))).toEqual({
    [cases[0].id]: 'unsupported',
    [cases[1].id]: 'no error',
  });

  const [known] = await inbox.arrivals();
  const sealed = await encryptTo([inbox.key.toPublic()], utf8(JSON.stringify({ ...known, v: 2 })));
  inDatabase(world.dataDir, (db) =>
    db
      .prepare(
        "insert into arrivals select inbox_id, 'z' || substr(id, 2), ?, expires_at from arrivals limit 1",
      )
      .run(sealed),
  );
  const all = await Promise.all(
    (await inbox.arrivals()).map((arrival) => codeOf(Received.open(inbox, arrival))),
  );
  expect(all.sort()).toEqual(['format-newer', 'no error', 'unsupported']);
});

describe('an older server, on a case with a newer event', () => {
  async function setUp() {
    const world = await startWorld();
    const sent = await world.request();
    const delivered = await world.deliver(sent, [source('a.csv', 'n\n1\n')]);
    await addNewerEvent(world.dataDir, sent.id);
    const { context } = world.instance;
    const lastTypes = async (count) =>
      (await readableHistory(context, sent.id)).slice(-count).map(({ type }) => type);
    return { world, sent, context, lastTypes, ...delivered };
  }

  test('refuses what passes between the parties with a code of its own, and adds nothing', async () => {
    const { world, sent, context, incoming, ticket } = await setUp();
    const statuses = [];
    world.tap = async (request, pass) => {
      const response = await pass(request);
      if (!response.ok) statuses.push(response.status);
      return response;
    };
    const before = await context.store.events(sent.id);
    const calls = [
      world.answer({ incoming, ticket }, 'refused', 'No.'),
      world.followUp(sent, { type: 'replied', text: 'Well?' }),
    ];
    expect(await Promise.all(calls.map(codeOf))).toEqual(['unsupported', 'unsupported']);
    // Each call is tried four times, since another attempt may reach a server that is already
    // upgraded.
    expect(statuses).toEqual(Array(8).fill(409));
    expect(await context.store.events(sent.id)).toEqual(before);
    expect(await codeOf(history(context, sent.id))).toBe('unsupported');
  });

  test('still freezes it, takes a note, erases its data, and keeps the chain whole', async () => {
    const { world, sent, event, lastTypes } = await setUp();
    await sent.own.freeze(true);
    await world.followUp(sent, { type: 'noted', text: 'I rang them.' });
    await sent.own.eraseDelivery(event.facts.delivery);
    expect(await lastTypes(3)).toEqual(['frozen', 'noted', 'erased']);
    const { held, order } = await sent.own.signedOrder(world.describe());
    expect([order.events.length, held.deliveries]).toEqual([7, []]);
  });

  test('keeps a frozen case’s data longer, also if a newer event delivered it', async () => {
    const { world, sent, context, event } = await setUp();
    await addNewerEvent(world.dataDir, sent.id, {
      type: 'delivered',
      facts: { ...event.facts, more: 1 },
      parts: event.parts,
    });
    inDatabase(world.dataDir, (db) => db.prepare('update deliveries set seq = 4').run());
    await sent.own.freeze(true);
    const [{ expiresAt }] = await context.store.deliveries(sent.id);
    expect(expiresAt - world.now()).toBe(365 * DAY);
  });

  test('deletes its data on time, and that of other cases too', async () => {
    const { world, sent, context, lastTypes } = await setUp();
    const other = await world.request();
    await world.deliver(other, [source('b.csv', 'n\n2\n')]);
    for (let day = 0; day < 91; day++) await world.pass(DAY);
    for (const { id } of [sent, other]) expect(await context.store.deliveries(id)).toEqual([]);
    expect(await lastTypes(1)).toEqual(['erased']);
  });
});

test('an older server names an unknown template in a new request, and mails nothing', async () => {
  const world = await startWorld();
  const person = await world.newPerson();
  const mails = world.mails.length;
  const submit = async (options) => {
    const { bytes, proofs, letter, entry } = await signNewerRequest(person, contentOf(), options);
    const body = {
      statement: bytes,
      proofs,
      letter,
      linkSecret: entry.linkSecret,
      ownerTokenHash: '0'.repeat(64),
    };
    return codeOf(world.api.call('createCase', { body }));
  };
  expect([await submit(), await submit({ attested: false })]).toEqual([
    'unsupported',
    'statement-invalid',
  ]);
  await world.settle();
  expect(world.mails).toHaveLength(mails);
});

test('an older server keeps the unknown fields of a mail that it writes back', async () => {
  const { context } = (await startWorld()).instance;
  const mail = { from: 'a@b.example', to: 'c@d.example', raw: 'AA', priority: 1 };
  const newer = {
    mail,
    giveUpAt: 0,
    request: { statement: 'AA', letter: 'AA', more: 2 },
    other: 3,
  };
  const job = {
    id: 'j',
    sealed: await context.keys.outbox.seal('job/j', utf8(JSON.stringify(newer))),
  };
  const rewritten = await sealPayload(
    context,
    'mail',
    job.id,
    await payloadOf(context, 'mail', job),
  );
  expect(JSON.parse(Buffer.from(await context.keys.outbox.unseal('job/j', rewritten)))).toEqual(
    newer,
  );
});
