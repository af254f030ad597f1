import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Upload } from '@/lib/client/company/upload';
import { toBase64Url, utf8 } from '@/lib/core/bytes';
import { approvalChallenge } from '@/lib/core/identity/passkey';
import { newCaseKey, publicKeyBytes } from '@/lib/core/keys/case-key';
import { sha256 } from '@/lib/core/keys/hash';
import { linkKeys } from '@/lib/core/keys/link';
import { newLetterKey, signSlot } from '@/lib/core/pdf/pades';
import { fillSlot } from '@/lib/core/pdf/signature-slot';
import { renderLetter } from '@/lib/core/request/letter';
import { readStatement, writeStatement } from '@/lib/core/request/statement';
import { verifyRequest } from '@/lib/core/request/verify-letter';
import { DAY } from '@/lib/core/time';
import { installedFonts } from '@/lib/server/fonts';
import { softPasskey } from './support/passkey';
import { filesIn } from './support/tools';
import {
  codeOf,
  COMPANY,
  ORIGIN,
  readDelivery,
  SMALL_SEGMENT,
  source,
  startWorld,
} from './support/world';

const twoSegments = (fill) => [source('a.bin', Buffer.alloc(2 * SMALL_SEGMENT, fill))];

test('a flipped, missing, swapped or foreign segment each has its own code', async () => {
  const world = await startWorld();
  const [sent, stranger] = [
    await world.request(),
    await world.request({ email: 'max@person.example' }),
  ];
  const { event } = await world.deliver(sent, twoSegments(1));
  const sibling = await world.deliver(sent, twoSegments(2));
  const strangers = await world.deliver(stranger, twoSegments(3));

  const pathOf = ({ facts }, index) =>
    join(
      world.dataDir,
      Object.keys(filesIn(world.dataDir)).find((path) =>
        path.includes(`${facts.delivery}/${index}-`),
      ),
    );
  const [first, second] = [pathOf(event, 0), pathOf(event, 1)];
  const [one, two] = [readFileSync(first), readFileSync(second)];
  const after = async (damage) => {
    damage();
    const code = await codeOf(readDelivery(sent.own, event));
    writeFileSync(first, one);
    writeFileSync(second, two);
    return code;
  };

  const flipped = Buffer.from(two);
  flipped[30_000] ^= 1;
  expect(await after(() => writeFileSync(second, flipped))).toBe('segment-altered');
  expect(await after(() => writeFileSync(second, two.subarray(0, -16)))).toBe('segment-altered');
  expect(await after(() => rmSync(second))).toBe('segment-missing');
  expect(await after(() => [writeFileSync(first, two), writeFileSync(second, one)])).toBe(
    'segment-misplaced',
  );
  expect(await after(() => writeFileSync(second, readFileSync(pathOf(sibling.event, 1))))).toBe(
    'segment-foreign',
  );
  expect(await after(() => writeFileSync(second, readFileSync(pathOf(strangers.event, 1))))).toBe(
    'segment-foreign',
  );
  // The failed reads did no harm: the untampered delivery can still be read.
  expect(
    (await readDelivery(sent.own, event))['a.bin'].equals(Buffer.alloc(2 * SMALL_SEGMENT, 1)),
  ).toBe(true);

  sent.own.entry.caseKey = stranger.own.entry.caseKey;
  expect(await codeOf(readDelivery(sent.own, event))).toBe('wrong-key');
});

describe('a request that is not sound is refused, and nothing is mailed', () => {
  async function setUp() {
    const world = await startWorld();
    const person = await world.newPerson();
    const { submission } = await world.sign(person);
    const hashed = readStatement(submission.statement);
    const refusal = async (changes) => {
      const code = await codeOf(
        world.api.call('createCase', { body: { ...submission, ...changes } }),
      );
      await world.settle();
      expect(world.lastMail(COMPANY)).toBeUndefined();
      return code;
    };
    const attest = async ({ hash }, token = person.ticket) =>
      (await world.api.call('attestMailbox', { token, body: { statement: hash } })).attestation;
    return { world, person, submission, hashed, refusal, attest };
  }

  test('a swapped public key', async () => {
    const { world, hashed, refusal } = await setUp();
    const thief = await newCaseKey(world.now());
    const swapped = (fingerprint) => {
      const recipients = [{ role: 'person', fingerprint, key: toBase64Url(publicKeyBytes(thief)) }];
      return { statement: writeStatement({ ...hashed.statement, recipients }).bytes };
    };
    expect(await refusal(swapped(hashed.statement.recipients[0].fingerprint))).toBe('key-swapped');
    expect(await refusal(swapped(thief.getFingerprint()))).toBe('proof-for-other-statement');
  });

  test('a forged passkey assertion', async () => {
    const { world, person, submission, hashed, refusal } = await setUp();
    const challenge = approvalChallenge(hashed.hash);
    const forgeries = [
      await softPasskey(ORIGIN).approve(challenge),
      await person.passkey.approve(approvalChallenge('0'.repeat(64))),
      { ...submission.proofs.passkey, signature: 'AAAA' },
      undefined,
    ];
    for (const passkey of forgeries)
      expect(await refusal({ proofs: { ...submission.proofs, passkey } })).toBe('passkey-invalid');
    for (const passkey of [
      softPasskey('https://phishing.example'),
      softPasskey(ORIGIN, { flags: 0b001 }),
    ]) {
      expect(await codeOf(world.sign({ ...person, passkey }))).toBe('passkey-invalid');
    }
  });

  test('a PDF that differs from its statement, though properly signed', async () => {
    const { world, submission, hashed, refusal, attest } = await setUp();
    const signPdf = async (pdf, by) => fillSlot(pdf, await signSlot(pdf, by));
    const key = await newLetterKey(hashed.statement.case, world.now());
    const ours = writeStatement({
      ...hashed.statement,
      passkey: undefined,
      certificate: sha256(key.certificate),
    });
    const proofs = { v: 1, mailbox: await attest(ours) };
    const request = await verifyRequest(ours, proofs, world.describe().key);
    const letterOf = async (shown, signer = key) =>
      signPdf(
        await renderLetter({ ...request, statement: shown }, submission.linkSecret, installedFonts),
        signer,
      );
    const withLetter = (letter) => ({ statement: ours.bytes, proofs, letter });

    const honest = await letterOf(ours.statement);
    const otherName = await letterOf({
      ...ours.statement,
      person: { ...ours.statement.person, name: 'Erika Musterfrau' },
    });
    expect(await refusal(withLetter(otherName))).toBe('letter-mismatch');
    expect(
      await refusal(withLetter(new Uint8Array([...honest, ...Buffer.from('%appended')]))),
    ).toBe('letter-signature-invalid');
    expect(
      await refusal(
        withLetter(await letterOf(ours.statement, await newLetterKey('x', world.now()))),
      ),
    ).toBe('letter-signature-invalid');
    await world.api.call('createCase', { body: { ...submission, ...withLetter(honest) } });
  });

  test('an unconfirmed mailbox', async () => {
    const { world, submission, hashed, refusal, attest } = await setUp();
    const withMailbox = (mailbox) => ({ proofs: { ...submission.proofs, mailbox } });
    expect(await refusal(withMailbox(undefined))).toBe('mailbox-unconfirmed');
    expect(
      await refusal(
        withMailbox(await attest(hashed, await world.confirmMailbox('max@person.example'))),
      ),
    ).toBe('mailbox-unconfirmed');
    expect(
      await refusal(withMailbox(submission.proofs.mailbox.replace(/[\w-]+$/, 'A'.repeat(86)))),
    ).toBe('mailbox-proof-invalid');
    expect(await codeOf(attest(hashed, 'made-up'))).toBe('mailbox-unconfirmed');
  });

  test('a line break in a statement, a field that would not be shown, or an old signature', async () => {
    const { world, hashed, refusal } = await setUp();
    const raw = (changes) => ({
      statement: new Uint8Array(Buffer.from(JSON.stringify({ ...hashed.statement, ...changes }))),
    });
    expect(
      await refusal(raw({ person: { ...hashed.statement.person, name: 'A\r\nBcc: x@y.example' } })),
    ).toBe('statement-invalid');
    expect(await refusal(raw({ hidden: 'text' }))).toBe('statement-invalid');
    const identifiers = Array(6).fill({ label: 'No.', value: '7' });
    expect(await refusal(raw({ identifiers }))).toBe('statement-invalid');
    const statement = utf8(JSON.stringify(hashed.statement).padEnd(16 * 1024 + 1));
    expect(await refusal({ statement })).toBe('statement-invalid');
    await world.pass(2 * DAY);
    expect(await refusal({})).toBe('statement-stale');
  });
});

test('the link alone cannot answer, read data or delete', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const incoming = await world.openLink(sent);
  const { event } = await world.deliver(sent, [source('a', 'a')]);
  for (const token of [incoming.link.accessToken, sent.own.entry.ownerToken, sent.ticket, '']) {
    expect(await codeOf(new Upload(incoming, [source('b', 'b')]).run(token))).toBe(
      'answer-code-required',
    );
  }
  const target = {
    case: sent.id,
    delivery: event.facts.delivery,
    index: '0',
    token: incoming.link.accessToken,
  };
  for (const name of ['readSegment', 'readManifest', 'eraseDelivery', 'deleteCase']) {
    expect(await codeOf(world.api.call(name, target)), name).toBe('token-invalid');
  }
});

test('one case’s tokens are worth nothing on another', async () => {
  const world = await startWorld();
  const a = await world.request();
  const b = await world.request({}, a.person);
  const { ticket, event } = await world.deliver(a, [source('a', 'a')]);
  const onB = (name, token, rest) => codeOf(world.api.call(name, { case: b.id, token, ...rest }));
  const [linkA, linkB] = [a, b].map(({ own }) => linkKeys(own.entry.linkSecret));

  expect(await onB('readCase', linkA.accessToken)).toBe('token-invalid');
  expect(await onB('deleteCase', a.own.entry.ownerToken)).toBe('token-invalid');
  expect(
    await onB('openDelivery', ticket, { body: { bytes: 1, segmentBytes: SMALL_SEGMENT } }),
  ).toBe('token-invalid');
  expect(
    await onB('sendAnswerCode', linkB.accessToken, { body: { contactKey: linkA.contactKey } }),
  ).toBe('contact-key-wrong');
  expect(
    await onB('readSegment', b.own.entry.ownerToken, {
      delivery: event.facts.delivery,
      index: '0',
    }),
  ).toBe('delivery-unknown');
  expect(
    await codeOf(
      world.api.call('attestMailbox', { token: ticket, body: { statement: '0'.repeat(64) } }),
    ),
  ).toBe('mailbox-unconfirmed');
});

test('a chain that the server drops from, reorders or mixes is refused', async () => {
  const world = await startWorld();
  const a = await world.request();
  const b = await world.request({}, a.person);
  const foreign = (await b.record()).chain.events[1].jws;
  const served = (change) => {
    world.tap = async (request, pass) => {
      const body = await (await pass(request)).json();
      return Response.json({ ...body, events: change(body.events) });
    };
    return codeOf(a.record());
  };
  expect(await served((events) => events)).toBe('no error');
  expect(await served((events) => events.slice(0, -1))).toBe('chain-shortened');
  expect(await served((events) => events.toReversed())).toBe('chain-broken');
  expect(await served(([created]) => [created, foreign])).toBe('event-foreign');
  expect(
    await served(([created, sent]) => [created, sent.replace(/[\w-]+$/, created.split('.')[2])]),
  ).toBe('event-invalid');
});
