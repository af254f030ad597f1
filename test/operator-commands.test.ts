import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeJwt } from 'jose';
import { expect, onTestFinished, test } from 'vitest';
import { casesIn } from '@/lib/client/person/case/vault-cases';
import { sendRequest } from '@/lib/client/person/request/send-request';
import { Vault } from '@/lib/client/person/vault/vault';
import { fetchOffer } from '@/lib/client/shared/offer';
import { verifyChain } from '@/lib/core/events/chain';
import { HEAD } from '@/lib/core/events/signed-order';
import { readArchive, writeArchive } from '@/lib/core/evidence/archive';
import { bundleFiles, readBundle } from '@/lib/core/evidence/bundle';
import { MAILBOX_ATTESTATION } from '@/lib/core/identity/mailbox';
import { instanceSigner } from '@/lib/core/keys/instance-key';
import { readStatement, writeStatement } from '@/lib/core/request/statement';
import { verifyRequest } from '@/lib/core/request/verify-letter';
import { encodeJson } from '@/lib/core/schema';
import { DAY } from '@/lib/core/time';
import { recoverySecret } from '@/lib/core/vault/slot';
import { joinTrust, readTrust } from '@/lib/core/verify/trust';
import { verifyFile } from '@/lib/core/verify/verify';
import { signEvent } from '@/lib/server/cases/append-event';
import { newKeys, readKeyFile, rotated } from '@/lib/server/keys/key-file';
import { handback } from './support/cli';
import { newInbox } from './support/inbox';
import { sharedServers } from './support/shared-servers';
import { collect, filesIn, tempFolder } from './support/tools';
import { checksMatching, codeOf, COMPANY, readDelivery, source, startWorld } from './support/world';

const servers = sharedServers();

function scratch() {
  const folder = tempFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}
const run = (world, ...args) => handback(args, world.env);
const DATA = { 'a.csv': Buffer.from('n\n1\n') };

async function withDelivery(world, person = undefined) {
  const sent = await world.request({}, person);
  return { sent, ...(await world.deliver(sent, [source('a.csv', DATA['a.csv'])])) };
}

test.for(['a new folder', 'PostgreSQL and S3'])(
  'a backup of a running instance opens whole in %s',
  async (kind, { skip }) => {
    skip(kind !== 'a new folder' && servers.absent);
    const world = await startWorld();
    const { sent, event, incoming, ticket } = await withDelivery(world);
    const inbox = await newInbox(world);
    await run(world, 'block', 'add', 'spam.example');
    const folder = join(scratch(), 'backup');

    let writing = true;
    const writer = (async () => {
      for (let i = 0; writing; i++)
        await sent.vault
          .log({ type: 'other', detail: String(i) })
          .then(() => new Promise(setImmediate));
    })();
    const made = await run(world, 'backup', folder, '--json');
    writing = false;
    await writer;
    expect(made).toMatchObject({ status: 0, json: { cases: 1, blobs: 2 } });

    const env = {
      HANDBACK_DATA_DIR: scratch(),
      ...(kind !== 'a new folder' && (await servers.env())),
    };
    expect(await handback(['restore', folder], env)).toMatchObject({ status: 0, stderr: '' });
    await world.restart(env);
    const [own] = casesIn(await Vault.unlock(world.api, recoverySecret(sent.code)));
    expect(await readDelivery(own, event)).toEqual(DATA);
    expect((await fetchOffer(world.api, inbox.link)).receiver.name).toContain('Pulsewise');
    expect((await run(world, 'block', 'list')).stdout).toBe('spam.example\n');
    await world.answer({ incoming, ticket }, 'acknowledged', 'Still here');
    expect(
      checksMatching(await world.verify(await world.bundle(sent)), /^(chain|instance-key)$/),
    ).toEqual(['instance-key: proof', 'chain: proof']);
  },
);

test('a running instance is rolled back only when asked, and what a person deleted stays deleted', async () => {
  const world = await startWorld();
  const kept = await withDelivery(world);
  const deleted = await withDelivery(world, kept.sent.person);
  const folder = scratch();
  await run(world, 'backup', folder);
  await deleted.sent.own.delete();
  const later = await withDelivery(world, kept.sent.person);

  expect(await run(world, 'restore', folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--replace'),
  });
  expect(await readDelivery(later.sent.own, later.event)).toEqual(DATA);
  expect((await run(world, 'restore', folder, '--replace')).status).toBe(0);
  expect(await readDelivery(kept.sent.own, kept.event)).toEqual(DATA);
  expect([await codeOf(deleted.sent.record()), await codeOf(later.sent.record())]).toEqual([
    'case-deleted',
    'case-unknown',
  ]);
  expect(await collect(world.instance.context.blobs.list())).toHaveLength(2);
});

test('a backup that is damaged, unfinished, keyless or another instance’s restores nothing', async () => {
  const world = await startWorld();
  await withDelivery(world);
  const [folder, HANDBACK_DATA_DIR] = [scratch(), scratch()];
  await run(world, 'backup', folder, '--no-keys');
  expect((await run(world, 'backup', folder)).stderr).toContain('is not empty');
  const refusal = async (env = {}) => {
    const { status, stderr } = await handback(['restore', folder], { HANDBACK_DATA_DIR, ...env });
    return status === 2 && stderr;
  };
  expect(await refusal()).toContain('holds no keys');
  expect(await refusal({ HANDBACK_KEYS: (await handback(['keys', 'new'])).stdout })).toContain(
    'other keys',
  );

  const keys = { HANDBACK_KEYS_FILE: join(world.dataDir, 'keys.json') };
  const blob = Object.keys(filesIn(folder)).find((path) => path.includes('manifest-'));
  for (const [path, words] of [
    [blob, blob],
    ['handback.sqlite', 'handback.sqlite is missing or changed'],
    ['backup.json', 'is damaged'],
  ]) {
    writeFileSync(join(folder, path), 'x');
    expect(await refusal(keys)).toContain(words);
  }

  rmSync(join(world.dataDir, blob));
  expect(await run(world, 'backup', scratch())).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('has lost'),
  });
});

const keyCheck = async (bundle, ...trusted) => {
  const trust = await Promise.all(
    trusted.map((one) => readTrust(typeof one === 'string' ? Buffer.from(one) : encodeJson(one))),
  );
  const report = await verifyFile(bundle, joinTrust(...trust));
  return (
    report.checks.find(({ status }) => status === 'fail')?.code ??
    report.checks.find(({ id }) => id === 'instance-key').status
  );
};

test('after two rotations, cases, tokens and the outbox go on, and evidence verifies under old trust and new', async () => {
  const world = await startWorld({ start: new Date().toISOString() });
  const { sent, event, incoming, ticket } = await withDelivery(world);
  const inbox = await newInbox(world);
  const [first, oldBundle, oldKeys] = [
    world.describe(),
    await world.bundle(sent),
    readFileSync(join(world.dataDir, 'keys.json')),
  ];
  const [waiting, queued] = [await world.sign(sent.person), await world.sign(sent.person)];
  await sendRequest(sent.vault, queued);
  await (
    await incoming.prepareAnswer('acknowledged', 'Queued under the old key')
  )(ticket);

  for (const selector of ['handback2', 'handback3'])
    expect((await run(world, 'keys', 'rotate')).stdout).toContain(
      `${selector}._domainkey.handback.example. IN TXT`,
    );
  await world.restart();
  await world.settle();
  const third = world.describe();
  expect([third.fingerprint === first.fingerprint, third.key.earlier.length]).toEqual([false, 2]);
  expect(Buffer.from(world.lastMail(COMPANY).raw).toString()).toContain('s=handback1');
  expect(await keyCheck(await world.bundle(await world.sent(sent.person, queued)), third)).toBe(
    'pass',
  );

  await world.api.call('createCase', { body: waiting.submission });
  await world.answer({ incoming, ticket }, 'asked', 'Under the new key');
  await world.followUp(sent, { type: 'replied', text: 'Thanks' });
  expect(await readDelivery(sent.own, event)).toEqual(DATA);
  expect((await fetchOffer(world.api, inbox.link)).receiver.name).toContain('Pulsewise');
  const mixed = await world.bundle(sent);
  for (const [bundle, trusted] of [
    [oldBundle, first],
    [oldBundle, third],
    [mixed, first],
    [mixed, third],
    [mixed, third.fingerprint],
  ])
    expect(await keyCheck(bundle, trusted)).toBe('pass');

  writeFileSync(join(world.dataDir, 'keys.json'), oldKeys);
  await expect(world.restart()).rejects.toThrow('newest keys');
});

test('nobody gains trust by claiming a succession, or with a key that was retired as stolen', async () => {
  const world = await startWorld({ start: new Date().toISOString() });
  const sent = await world.request();
  const officer = await world.officer(sent);
  const stolen = readKeyFile(readFileSync(join(world.dataDir, 'keys.json')));
  const [oldBundle, waiting] = [await world.bundle(sent), await world.sign(sent.person)];
  await run(world, 'keys', 'rotate', '--compromised');
  await world.restart();
  const now = world.describe();

  expect(
    await codeOf(
      world.answer({ ...officer, incoming: await world.openLink(sent) }, 'refused', 'No'),
    ),
  ).toBe('answer-code-required');
  expect(await codeOf(world.api.call('createCase', { body: waiting.submission }))).toBe(
    'instance-key-wrong',
  );
  expect([await keyCheck(oldBundle, now), await keyCheck(await world.bundle(sent), now)]).toEqual([
    'unconfirmed',
    'pass',
  ]);

  const evidence = readBundle(await readArchive(oldBundle));
  const forged = async (instanceKey, signer) => {
    const head = await signer.sign(HEAD, decodeJwt(evidence.chain.head));
    return writeArchive(
      bundleFiles({ ...evidence, instanceKey, chain: { ...evidence.chain, head } }),
      new Date(),
    );
  };
  const thief = await instanceSigner(stolen.signing);
  expect(await keyCheck(await forged(now.key, thief), now)).toBe('head-invalid');
  // The thief attests a victim's mailbox with the stolen key, in a request that names the new key
  // or the old one.
  const forgedRequest = async (instanceKey) => {
    const { statement, proofs } = (await world.sign(await world.newPerson())).submission;
    const hashed = writeStatement({
      ...readStatement(statement).statement,
      instanceKey,
      passkey: undefined,
    });
    const mailbox = await thief.sign(MAILBOX_ATTESTATION, {
      ...decodeJwt(proofs.mailbox),
      statement: hashed.hash,
    });
    const request = await verifyRequest(hashed, { v: 1, mailbox }, now.key);
    const { context } = world.instance;
    const place = { case: hashed.statement.case, seq: 0, prev: hashed.hash };
    const { jws } = await signEvent(context, place, {
      type: 'created',
      facts: { letter: hashed.hash },
      parts: {},
    });
    await verifyChain({ events: [jws], head: '' }, request, now.key);
  };
  expect(await codeOf(forgedRequest(now.fingerprint))).toBe('mailbox-proof-invalid');
  expect(await codeOf(forgedRequest(thief.fingerprint))).toBe('instance-key-wrong');

  const fork = await rotated(stolen, new Date(), false);
  const heir = await instanceSigner(fork.signing, fork.earlier);
  expect(await keyCheck(await forged(heir.publicKey, heir), now)).toBe('unconfirmed');
  // An attacker reuses a genuine succession with another successor, or another predecessor.
  const stranger = await instanceSigner(newKeys(false).signing, now.key.earlier);
  expect(await keyCheck(await forged(stranger.publicKey, stranger), now)).toBe(
    'succession-invalid',
  );
  expect(
    await keyCheck(await forged({ ...now.key, earlier: heir.publicKey.earlier }, thief), now),
  ).toBe('succession-invalid');
});

test('a retired key opens no new request after a day', async () => {
  const world = await startWorld({ start: new Date(Date.now() + 2 * DAY).toISOString() });
  const waiting = await world.sign(await world.newPerson());
  await run(world, 'keys', 'rotate');
  await world.restart();
  expect(await codeOf(world.api.call('createCase', { body: waiting.submission }))).toBe(
    'instance-key-wrong',
  );
});

test('the block list stops senders and recipients at once, names nobody on disk, and a case can be taken down', async () => {
  const world = await startWorld();
  const { sent, incoming } = await withDelivery(world);
  expect((await run(world, 'block', 'add', 'not a domain')).status).toBe(2);
  await run(world, 'block', 'add', '*.Acme.example', ' Spam.Mer+x@GMail.com');
  expect((await run(world, 'block', 'list', '--json')).json).toEqual([
    'acme.example',
    'spam.mer+x@gmail.com',
  ]);
  expect(Object.values(filesIn(world.dataDir)).some((file) => file.includes('acme.example'))).toBe(
    false,
  );

  const mails = world.mails.length;
  for (const attempt of [
    () => world.confirmMailbox('s.pammer+y@googlemail.com'),
    () => world.request({ companyEmail: 'dpo@eu.acme.example' }, sent.person),
    () => world.followUp(sent, { type: 'replied', text: 'Hello' }),
    () => incoming.sendCode(),
  ])
    expect(await codeOf(attempt)).toBe('address-blocked');
  expect(world.mails).toHaveLength(mails);

  expect([
    (await run(world, 'block', 'remove', 'acme.example')).status,
    (await run(world, 'block', 'remove', COMPANY)).status,
  ]).toEqual([0, 1]);
  await incoming.sendCode();
  expect((await run(world, 'takedown', sent.id)).status).toBe(0);
  expect([await codeOf(sent.record()), existsSync(join(world.dataDir, 'blobs', sent.id))]).toEqual([
    'case-deleted',
    false,
  ]);
});
