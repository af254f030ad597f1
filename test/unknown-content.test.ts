import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { decodeJwt } from 'jose';
import { describe, expect, onTestFinished, test } from 'vitest';
import { unreadEvidence } from '@/lib/client/person/case/unread-evidence';
import { allCasesIn } from '@/lib/client/person/case/vault-cases';
import { withEvidence } from '@/lib/client/shared/evidence';
import { utf8 } from '@/lib/core/bytes';
import { readArchive } from '@/lib/core/evidence/archive';
import { bundleFiles, readBundle } from '@/lib/core/evidence/bundle';
import { signingWith } from '@/lib/core/evidence/page-signature';
import { newCaseKey, signWith } from '@/lib/core/keys/case-key';
import { sha256 } from '@/lib/core/keys/hash';
import { readSignedLetter } from '@/lib/core/request/verify-letter';
import { headlineOf } from '@/lib/core/verify/report';
import { joinTrust } from '@/lib/core/verify/trust';
import { verifyFile } from '@/lib/core/verify/verify';
import { installedFonts } from '@/lib/server/fonts';
import { bytesOf, reindexed, textOf, withBadSignature, zip } from './support/bundles';
import { handback } from './support/cli';
import {
  addNewerCase,
  addNewerEvent,
  NEWER_TEMPLATE,
  NEWER_TYPE,
  signAsInstance,
  signNewerRequest,
} from './support/newer-release';
import { tempFolder } from './support/tools';
import { codeOf, contentOf, startWorld } from './support/world';

// What the verifier says of evidence from a later release.

const evidenceOf = (world, { vault }) => unreadEvidence(allCasesIn(vault)[0], world.describe());

/** Returns the verdict or, for invalid evidence, the codes of the checks that failed. */
async function outcomeOf(world, file) {
  const { verdict, checks } = await world.verify(
    file instanceof Map ? await zip(reindexed(file)) : file,
  );
  const failed = checks.filter(({ status }) => status === 'fail').map(({ code }) => code);
  return verdict === 'invalid' ? `invalid: ${failed}` : verdict;
}

const edited = (files, path, change) => new Map([...files, [path, change(files.get(path))]]);
const flipped = (bytes) => bytes.with(0, bytes[0] ^ 1);

const withEvent = (fields, files) => async (world) => {
  const sent = await world.request();
  await addNewerEvent(world.dataDir, sent.id, fields, files);
  return sent;
};
const withStatement = (changes) => async (world) => {
  const person = await world.newPerson();
  await addNewerCase(person, contentOf(), { changes });
  return person;
};

/** Returns the parts of a note, signed by `key`. */
async function noteBy(key, world, caseId, more) {
  const time = world.describe().time;
  const json = utf8(JSON.stringify({ v: 1, case: caseId, type: 'noted', text: '', time, ...more }));
  return { 'message.json': json, 'message.sig': await signWith(key, json, world.now()) };
}

describe.for([
  ['event type', `type = ${NEWER_TYPE}`, withEvent({}, { 'news.json': '{}' })],
  ['part', 'parts.scan.png', withEvent({ type: 'thawed' }, { 'scan.png': 'A picture' })],
  ['fact', 'facts.reason', withEvent({ type: 'thawed', facts: { reason: 'court' } })],
  [
    'value',
    'facts.by = court',
    withEvent({ type: 'erased', facts: { delivery: '0'.repeat(20), by: 'court' } }),
  ],
  ['event version', 'v = 2', withEvent({ type: 'thawed', v: 2 })],
  ['template', `template = ${NEWER_TEMPLATE}`, withStatement({ template: NEWER_TEMPLATE })],
  ['field of a statement', 'actsFor', withStatement({ actsFor: 'A child' })],
])('an unknown %s', ([, named, make]) => {
  test('is unsupported, with no deadline, and invalid with a bad signature', async () => {
    const world = await startWorld();
    const person = await make(world);
    const bundle = await evidenceOf(world, person);
    const report = await world.verify(bundle);
    expect(report.verdict).toBe('unsupported');
    expect(report.summary).toBeUndefined();
    expect(report.checks.at(-1).detail).toContain(`“${named}”`);
    expect(headlineOf(report).sentences[0]).toContain(
      'signed and in order, but this version cannot read it',
    );
    expect(await codeOf(allCasesIn(person.vault)[0].record(world.describe()))).toBe('unsupported');

    const files = await readArchive(bundle);
    const events = [...files.keys()].filter((path) => path.endsWith('event.jws'));
    for (const path of events)
      expect(await outcomeOf(world, edited(files, path, withBadSignature))).toBe(
        'invalid: event-invalid',
      );
    expect(await outcomeOf(world, edited(files, 'head.jws', withBadSignature))).toBe(
      'invalid: head-invalid',
    );
    const otherLink = (pdf) => bytesOf(textOf(pdf).replace('/r/', '/x/'));
    expect(await outcomeOf(world, edited(files, 'request.pdf', otherLink))).toBe(
      'invalid: letter-signature-invalid',
    );
  });
});

test('no change to a signed byte of unsupported evidence leaves it unsupported', async () => {
  const world = await startWorld();
  const sent = await withEvent({}, { 'news.json': '{}' })(world);
  await world.followUp(sent, { type: 'noted', text: 'I rang them.' });
  const files = await readArchive(await evidenceOf(world, sent));
  expect([...files.keys()]).toEqual(
    expect.arrayContaining(['events/0002/news.json', 'events/0003/message.sig']),
  );
  const signed = [...files.keys()].filter((path) => !/^bundle-2\.json$|\.ots$/.test(path));
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...signed), fc.noBias(fc.nat()), async (path, at) => {
      const change = (bytes) => bytes.with(at % bytes.length, bytes[at % bytes.length] ^ 1);
      expect(await outcomeOf(world, edited(files, path, change))).toMatch(/^invalid/);
    }),
    { numRuns: 40 },
  );

  expect(await outcomeOf(world, new Map([...files, ['id-token.jwt', bytesOf('forged')]]))).toBe(
    'invalid: eid-other-request',
  );
  const { statement: bytes, proofs } = sent.signed.submission;
  expect(
    await outcomeOf(world, bundleFiles({ ...readBundle(files), letter: { bytes, proofs } }, 2)),
  ).toBe('invalid: bundle-file-missing');

  const without = (prefix) => new Map([...files].filter(([path]) => !path.startsWith(prefix)));
  expect(await outcomeOf(world, edited(files, 'events/0002/news.json', flipped))).toBe(
    'invalid: part-mismatch',
  );
  expect(await outcomeOf(world, without('events/0003/'))).toBe('invalid: chain-shortened');
  expect(await outcomeOf(world, without('events/0002/'))).toBe('invalid: chain-broken');
  expect(
    await outcomeOf(
      world,
      edited(files, 'request.pdf.ots', () => files.get('events/0000/event.jws.ots')),
    ),
  ).toBe('invalid: stamp-for-other-file');
});

test('a forger cannot turn readable evidence into unsupported evidence', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const files = await readArchive(await world.bundle(sent));
  expect(await outcomeOf(world, files)).toBe('unconfirmed');

  const part = [
    ['events/0001/scan.png', bytesOf('A picture')],
    ['events/0001/scan.png.salt', new Uint8Array(32)],
  ];
  expect(await outcomeOf(world, new Map([...files, ...part]))).toBe('invalid: part-mismatch');
  expect(await outcomeOf(world, await zip(reindexed(files, { more: 1 })))).toBe(
    'invalid: bundle-index-invalid',
  );

  // The instance did sign this event, but for another case.
  const other = await withEvent()(world);
  const foreign = (await readArchive(await evidenceOf(world, other))).get('events/0002/event.jws');
  expect(await outcomeOf(world, new Map([...files, ['events/0002/event.jws', foreign]]))).toBe(
    'invalid: event-foreign',
  );

  // A receiver's evidence has its statement and proofs as plain files, which anyone can edit.
  const bare = (bytes, proofs) => bundleFiles({ ...readBundle(files), letter: { bytes, proofs } });
  const { statement, proofs } = sent.signed.submission;
  const renamed = bytesOf(textOf(statement).replace('request-1', NEWER_TEMPLATE));
  expect(await outcomeOf(world, bare(renamed, proofs))).toBe('invalid: proof-for-other-statement');
  expect(await outcomeOf(world, bare(statement, { ...proofs, more: 1 }))).toBe(
    'invalid: letter-not-ours',
  );
});

test('a signed event that is malformed, and not merely unknown, is invalid', async () => {
  const world = await startWorld();
  const sent = await withEvent({ type: 'erased', facts: { delivery: 7 } })(world);
  expect(await outcomeOf(world, await evidenceOf(world, sent))).toBe('invalid: event-invalid');
});

test('a head with an unknown field is unsupported only where it ends this chain', async () => {
  const world = await startWorld();
  const files = await readArchive(await world.bundle(await world.request()));
  const withHead = async (more) => {
    const head = await signAsInstance(world.dataDir, 'head', {
      ...decodeJwt(textOf(files.get('head.jws'))),
      ...more,
    });
    return edited(files, 'head.jws', () => bytesOf(head));
  };
  expect(await outcomeOf(world, await withHead({ more: 1 }))).toBe('unsupported');
  expect(await outcomeOf(world, await withHead({ more: 1, seq: 5 }))).toBe(
    'invalid: chain-shortened',
  );
});

test('a note with an unknown field is unsupported, unless it or another note is forged', async () => {
  const world = await startWorld();
  const stranger = await newCaseKey(new Date(0));
  const outcomeWith = async (...notes) => {
    const sent = await world.request();
    for (const { forged, ...more } of notes)
      await addNewerEvent(
        world.dataDir,
        sent.id,
        { type: 'noted' },
        await noteBy(forged ? stranger : await sent.own.key(), world, sent.id, more),
      );
    return [await outcomeOf(world, await evidenceOf(world, sent)), await codeOf(sent.record())];
  };
  expect(await outcomeWith({ mood: 'calm' })).toEqual(['unsupported', 'unsupported']);
  expect(await outcomeWith({ mood: 'calm', forged: true })).toEqual([
    'invalid: message-forged',
    'message-forged',
  ]);
  expect(await outcomeWith({ mood: 'calm' }, { forged: true })).toEqual([
    'invalid: message-forged',
    'message-forged',
  ]);
});

test('an unknown statement is unsupported only if the instance attested its hash', async () => {
  const world = await startWorld();
  const person = await world.newPerson();
  const sound = await signNewerRequest(person, contentOf());
  expect(await world.verify(sound.letter)).toMatchObject({
    verdict: 'unsupported',
    subject: 'letter',
  });
  expect(await codeOf(verifyFile(sound.letter, joinTrust()))).toBe('letter-newer');

  const unattested = await addNewerCase(person, contentOf(), { attested: false });
  expect(await outcomeOf(world, unattested.letter)).toBe('invalid: proof-for-other-statement');
  expect(await outcomeOf(world, await evidenceOf(world, person))).toBe(
    'invalid: proof-for-other-statement',
  );
  expect(await codeOf(world.openLink({ signed: unattested }))).toBe('statement-invalid');
  expect(await codeOf(world.openLink({ signed: await addNewerCase(person, contentOf()) }))).toBe(
    'unsupported',
  );
});

test('an unknown template does not hide a forged eID or passkey proof', async () => {
  const world = await startWorld();
  const person = await world.newPerson();
  const outcomeWith = async (moreProofs) =>
    outcomeOf(world, (await signNewerRequest(person, contentOf(), { moreProofs })).letter);
  const login = (statement) =>
    signAsInstance(world.dataDir, 'eid', { statement, token: sha256('real') });
  const withLogin =
    (token, change = String) =>
    async (hash) => ({ eid: { attestation: change(await login(hash)), token } });

  expect(await outcomeWith(withLogin('real'))).toBe('unsupported');
  expect(await outcomeWith(withLogin('forged'))).toBe('invalid: eid-token-invalid');
  expect(
    await outcomeWith(withLogin('real', (jws) => textOf(withBadSignature(bytesOf(jws))))),
  ).toBe('invalid: eid-attestation-invalid');
  expect(await outcomeWith(() => withLogin('real')('0'.repeat(64)))).toBe(
    'invalid: eid-other-request',
  );
  expect(await outcomeWith(async () => ({ passkey: await person.passkey.approve('AA') }))).toBe(
    'invalid: passkey-invalid',
  );
});

test('an unknown value in an eID attestation is unsupported', async () => {
  const world = await startWorld();
  const stored = readBundle(
    await readArchive(new Uint8Array(readFileSync('test/vectors/v1/identified.zip'))),
  );
  const real = decodeJwt((await readSignedLetter(stored.letter)).proofs.eid.attestation);
  const moreProofs = async (statement) => ({
    eid: {
      attestation: await signAsInstance(world.dataDir, 'eid', { ...real, statement, level: 'top' }),
    },
  });
  const { letter } = await signNewerRequest(await world.newPerson(), contentOf(), {
    changes: {},
    moreProofs,
  });
  const { verdict, checks } = await world.verify(letter);
  expect([verdict, checks.at(-1).detail]).toEqual([
    'unsupported',
    expect.stringContaining('level = top'),
  ]);
});

test('a PDF with unsupported evidence is invalid if its signed pages were changed', async () => {
  const world = await startWorld();
  const sent = await withEvent()(world);
  const text = {
    title: 'Complaint',
    language: 'en',
    time: world.now(),
    footer: '',
    blocks: [{ kind: 'paragraph', text: 'Text' }],
  };
  const pdf = await withEvidence(text, await evidenceOf(world, sent), installedFonts, {
    sign: signingWith('requester', await sent.own.key()),
  });
  expect(await outcomeOf(world, pdf)).toBe('unsupported');
  expect(await outcomeOf(world, bytesOf(textOf(pdf).replace('/Lang (en)', '/Lang (de)')))).toBe(
    'invalid: pages-changed',
  );
});

test('the index is named so that the first verifiers give no verdict on new content', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const indexesOf = async (bundle) =>
    [...(await readArchive(bundle)).keys()].filter((path) => path.startsWith('bundle'));
  expect(await indexesOf(await world.bundle(sent))).toEqual(['bundle.json']);
  await addNewerEvent(world.dataDir, sent.id);
  const bundle = await evidenceOf(world, sent);
  expect(await indexesOf(bundle)).toEqual(['bundle-2.json']);

  const evidence = readBundle(await readArchive(bundle));
  expect(await outcomeOf(world, bundleFiles(evidence, 1))).toBe('unsupported');
  expect(await codeOf(world.verify(await zip(bundleFiles(evidence, 3))))).toBe('evidence-newer');
});

test('`handback verify` exits with 2 for unsupported evidence, and with 1 for a forgery of it', async () => {
  const world = await startWorld();
  const files = await readArchive(await evidenceOf(world, await withEvent()(world)));
  const folder = tempFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const verify = async (content, ...flags) => {
    writeFileSync(join(folder, 'evidence.zip'), await zip(reindexed(content)));
    return handback(['verify', join(folder, 'evidence.zip'), ...flags]);
  };

  const { status, json } = await verify(files, '--json');
  expect([status, json.verdict, json.deadline, json.events]).toEqual([
    2,
    'unsupported',
    undefined,
    undefined,
  ]);
  expect((await verify(files)).stdout).toMatch(
    /^UNSUPPORTED: This file is signed and in order, but this version cannot read it\. The key that signed it is not one that you trust\./,
  );
  expect(
    await verify(edited(files, 'events/0002/event.jws', withBadSignature), '--json'),
  ).toMatchObject({ status: 1, json: { verdict: 'invalid' } });
});
