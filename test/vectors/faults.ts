import { decodeJwt, exportJWK, generateKeyPair } from 'jose';
import { expect } from 'vitest';
import { concat, fromHex } from '@/lib/core/bytes';
import { EVENT } from '@/lib/core/events/event';
import { HEAD } from '@/lib/core/events/signed-order';
import { readArchive } from '@/lib/core/evidence/archive';
import { bundleFiles, readBundle } from '@/lib/core/evidence/bundle';
import { newCaseKey, signWith } from '@/lib/core/keys/case-key';
import { sha256 } from '@/lib/core/keys/hash';
import { signMail } from '@/lib/server/mail/compose';
import { bytesOf, reindexed, textOf, zip } from '../support/bundles';

function replaced(bytes, from, to) {
  const text = textOf(bytes).replace(from, to);
  expect(text).not.toBe(textOf(bytes));
  return bytesOf(text);
}

const flipped = (bytes, at) => bytes.with(at, bytes.at(at) ^ 1);

/**
 * Makes bundles that each have one fault. The `plain` bundle has the events `created` and `sent`.
 * The `full` bundle continues with `extended` (2), `noted` (3) and `delivered` (4).
 */
export async function faultyBundles({ plain, full, world, authority, caseKey }) {
  const { context } = world.instance;
  const [PLAIN, FULL] = [await readArchive(plain), await readArchive(full)];

  /** Tampers as anyone could: changes files, and updates the index to match. */
  const edit = (base, changes, index) => {
    const files = new Map(base);
    for (const [path, change] of Object.entries(changes)) {
      if (change) files.set(path, change(base.get(path)));
      else for (const other of base.keys()) if (other.startsWith(path)) files.delete(other);
    }
    return zip(reindexed(files, index));
  };
  const from = (base, path) => () => base.get(path);

  /** Tampers as only the operator could: changes events or parts, and signs the chain again. */
  const resign = async (base, change) => {
    const evidence = readBundle(base);
    const events = evidence.chain.events.map((jws) => decodeJwt(jws));
    const contentOf = (seq, name) => evidence.openings[seq][name].content;
    const put = (seq, name, content) => {
      const { salt } = evidence.openings[seq][name];
      evidence.openings[seq][name] = { salt, content };
      events[seq].parts[name] = sha256(concat([salt, content]));
    };
    const stampsFor = await change({
      events,
      put,
      contentOf,
      swap: (seq, name, ...texts) => put(seq, name, replaced(contentOf(seq, name), ...texts)),
    });
    const signed = [];
    for (const event of events)
      signed.push(
        await context.keys.signer.sign(EVENT, {
          ...event,
          prev: signed.length ? sha256(signed.at(-1)) : event.prev,
        }),
      );
    const head = await context.keys.signer.sign(HEAD, {
      ...decodeJwt(evidence.chain.head),
      hash: sha256(signed.at(-1)),
    });
    const stamps = new Map([...evidence.stamps, ...(stampsFor?.(signed) ?? [])]);
    return zip(bundleFiles({ ...evidence, chain: { events: signed, head }, stamps }));
  };
  const withMail = (message) =>
    resign(PLAIN, async ({ put, swap, contentOf }) => {
      const attachments = [
        {
          filename: 'request.pdf',
          contentType: 'application/pdf',
          content: PLAIN.get('request.pdf'),
        },
      ];
      const { raw } = await signMail(context, {
        to: 'dpo@acme.example',
        subject: 'Request',
        body: ['Text'],
        attachments,
        ...message,
      });
      swap(1, 'smtp.json', sha256(contentOf(1, 'mail.eml')), sha256(raw));
      put(1, 'mail.eml', raw);
    });
  const withNote = (key, ...texts) =>
    resign(FULL, async ({ put, swap, contentOf }) => {
      swap(3, 'message.json', ...texts);
      put(3, 'message.sig', await signWith(key, contentOf(3, 'message.json'), world.now()));
    });
  const editedPayload = (jws) => {
    const [header, , signature] = textOf(jws).split('.');
    const payload = Buffer.from(
      JSON.stringify({ ...decodeJwt(textOf(jws)), time: '2026-02-01T09:30:00Z' }),
    ).toString('base64url');
    return bytesOf([header, payload, signature].join('.'));
  };
  const unsigned = (jws) =>
    bytesOf(
      `${Buffer.from('{"alg":"none","typ":"handback-event+jws"}').toString('base64url')}.${textOf(jws).split('.')[1]}.`,
    );
  const otherKey = await exportJWK((await generateKeyPair('ES256')).publicKey);
  const letterHash = sha256(PLAIN.get('request.pdf'));
  const twice = replaced(
    await zip([...PLAIN, ['head.jwX', PLAIN.get('head.jws')]]),
    /head\.jwX/g,
    'head.jws',
  );

  const faults = [
    ['truncated-archive', 'archive-damaged', () => plain.slice(0, -30)],
    ['duplicate-entry', 'archive-duplicate', () => twice],
    [
      'extra-entry',
      'bundle-file-extra',
      () => zip([...PLAIN, ['readme.txt', bytesOf('Trust me')]]),
    ],
    [
      'extra-entry-listed',
      'bundle-file-extra',
      () => edit(PLAIN, { 'events/0001/note.txt': () => bytesOf('Trust me') }),
    ],
    [
      'entry-outside-folder',
      'bundle-file-extra',
      () => edit(PLAIN, { '../head.jws': from(PLAIN, 'head.jws') }),
    ],
    [
      'entry-not-as-listed',
      'bundle-file-changed',
      () => zip(new Map([...PLAIN, ['head.jws', FULL.get('head.jws')]])),
    ],
    ['no-head', 'bundle-file-missing', () => edit(PLAIN, { 'head.jws': null })],
    ['no-salt', 'bundle-file-missing', () => edit(PLAIN, { 'events/0001/smtp.json.salt': null })],
    ['unknown-version', 'bundle-index-invalid', () => edit(PLAIN, {}, { v: 2 })],
    [
      'replaced-instance-key',
      'instance-key-wrong',
      () => edit(PLAIN, {}, { instanceKey: otherKey }),
    ],
    ['index-of-other-case', 'event-foreign', () => edit(PLAIN, {}, { case: '0'.repeat(20) })],

    [
      'edited-letter',
      'letter-signature-invalid',
      () => edit(PLAIN, { 'request.pdf': (pdf) => replaced(pdf, '/r/', '/x/') }),
    ],
    [
      'letter-with-appended-bytes',
      'letter-signature-invalid',
      () => edit(PLAIN, { 'request.pdf': (pdf) => concat([pdf, bytesOf('\n%more')]) }),
    ],
    [
      'letter-of-other-case',
      'event-foreign',
      () => edit(PLAIN, { 'request.pdf': from(FULL, 'request.pdf') }),
    ],
    [
      'letter-not-attested',
      'letter-not-attested',
      () => resign(PLAIN, ({ events }) => void (events[0].facts.letter = '0'.repeat(64))),
    ],

    [
      'edited-event',
      'event-invalid',
      () => edit(PLAIN, { 'events/0001/event.jws': editedPayload }),
    ],
    ['unsigned-event', 'event-invalid', () => edit(PLAIN, { 'events/0001/event.jws': unsigned })],
    [
      'head-as-event',
      'event-invalid',
      () => edit(PLAIN, { 'events/0001/event.jws': from(PLAIN, 'head.jws') }),
    ],
    [
      'foreign-event',
      'event-foreign',
      () => edit(PLAIN, { 'events/0001/event.jws': from(FULL, 'events/0001/event.jws') }),
    ],
    [
      'practice-event',
      'event-foreign',
      () => resign(PLAIN, ({ events }) => void (events[1].practice = true)),
    ],
    ['dropped-event', 'chain-broken', () => edit(FULL, { 'events/0002/': null })],
    [
      'reordered-events',
      'chain-broken',
      () =>
        edit(PLAIN, {
          'events/0000/event.jws': from(PLAIN, 'events/0001/event.jws'),
          'events/0001/event.jws': from(PLAIN, 'events/0000/event.jws'),
        }),
    ],
    ['shortened-chain', 'chain-shortened', () => edit(FULL, { 'events/0004/': null })],
    ['postdated-head', 'head-invalid', () => edit(PLAIN, { 'head.jws': editedPayload })],
    [
      'head-of-other-case',
      'head-invalid',
      () => edit(PLAIN, { 'head.jws': from(FULL, 'head.jws') }),
    ],

    [
      'edited-reasons',
      'part-mismatch',
      () =>
        edit(FULL, {
          'events/0002/message.json': (json) => replaced(json, /Your data.*systems\./, ''),
        }),
    ],
    [
      'edited-manifest',
      'part-mismatch',
      () =>
        edit(FULL, { 'events/0004/manifest.json': (json) => replaced(json, 'orders', 'others') }),
    ],
    [
      'altered-mail',
      'part-mismatch',
      () =>
        edit(PLAIN, {
          'events/0001/mail.eml': (mail) => replaced(mail, 'Subject: GDPR', 'Subject: Spam'),
        }),
    ],
    [
      'wrong-answering-address',
      'answerer-wrong',
      () => resign(FULL, ({ swap }) => swap(2, 'answerer.json', 'dpo@acme', 'erika@person')),
    ],
    [
      'message-of-other-type',
      'message-foreign',
      () => resign(FULL, ({ swap }) => swap(2, 'message.json', '"extended"', '"refused"')),
    ],
    [
      'manifest-at-odds-with-event',
      'manifest-invalid',
      () => resign(FULL, ({ events }) => void (events[4].facts.bytes += 1)),
    ],
    [
      'note-signed-by-stranger',
      'message-forged',
      async () => withNote(await newCaseKey(new Date(0)), 'also', 'never'),
    ],
    [
      'note-with-other-file',
      'message-forged',
      () => resign(FULL, ({ swap }) => swap(3, 'file.eml', 'Noted', 'Never')),
    ],
    [
      'note-recorded-much-later',
      'message-stale',
      () => withNote(caseKey, '2026-03-20T', '2026-03-10T'),
    ],

    [
      'operator-altered-mail-body',
      'dkim-invalid',
      () => resign(PLAIN, ({ swap }) => swap(1, 'mail.eml', 'one month', 'one week')),
    ],
    [
      'operator-altered-mail-header',
      'dkim-invalid',
      () => resign(PLAIN, ({ swap }) => swap(1, 'mail.eml', 'Subject: GDPR', 'Subject: Spam')),
    ],
    [
      'duplicate-header',
      'mail-duplicate-header',
      () => resign(PLAIN, ({ swap }) => swap(1, 'mail.eml', /^/, 'Subject: Something else\r\n')),
    ],
    ['mail-to-other-address', 'mail-mismatch', () => withMail({ to: 'other@acme.example' })],
    ['mail-without-letter', 'mail-mismatch', () => withMail({ attachments: [] })],
    [
      'refused-mail-called-sent',
      'smtp-mismatch',
      () => resign(PLAIN, ({ swap }) => swap(1, 'smtp.json', '"accepted"', '"rejected"')),
    ],

    [
      'truncated-proof',
      'stamp-malformed',
      () => edit(PLAIN, { 'request.pdf.ots': (proof) => proof.slice(0, -5) }),
    ],
    [
      'proof-of-other-file',
      'stamp-for-other-file',
      () => edit(PLAIN, { 'request.pdf.ots': from(PLAIN, 'events/0000/event.jws.ots') }),
    ],
    [
      'token-of-other-file',
      'tsr-for-other-file',
      () => edit(PLAIN, { 'request.pdf.tsr': from(PLAIN, 'events/0000/event.jws.tsr') }),
    ],
    [
      'token-with-bad-signature',
      'tsr-invalid',
      () => edit(PLAIN, { 'request.pdf.tsr': (token) => flipped(token, -1) }),
    ],
    [
      'token-with-swapped-imprint',
      'tsr-invalid',
      () =>
        edit(PLAIN, {
          'request.pdf.tsr': () =>
            replaced(authority.stamp('ab'.repeat(32)), '\xab'.repeat(32), () =>
              textOf(fromHex(letterHash)),
            ),
        }),
    ],
    [
      'token-without-usage',
      'tsr-usage',
      () => edit(PLAIN, { 'request.pdf.tsr': () => authority.stampAs('leaf', letterHash) }),
    ],
    [
      'event-dated-after-its-stamp',
      'stamp-too-early',
      () =>
        resign(PLAIN, ({ events }) => {
          events[1].time = '2099-01-01T00:00:00Z';
          return (signed) => [[sha256(signed[1]), { tsr: authority.stamp(sha256(signed[1])) }]];
        }),
    ],
  ];

  const made = [];
  for (const [name, code, make] of faults) made.push({ name, code, bytes: await make() });
  return made;
}
