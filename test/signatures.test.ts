import { X509Certificate } from 'node:crypto';
import { PDFDocument, PDFRef, PDFString } from '@cantoo/pdf-lib';
import { Constructed, fromBER, OctetString, Sequence, Set as Asn1Set } from 'asn1js';
import fc from 'fast-check';
import { Attribute, SignedAndUnsignedAttributes, TimeStampResp } from 'pkijs';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { identityOf } from '@/lib/client/company/requester-identity';
import { previewOf } from '@/lib/client/person/request/preview';
import { sendRequest, withLetter } from '@/lib/client/person/request/send-request';
import { concat, fromHex } from '@/lib/core/bytes';
import { isHandbackError } from '@/lib/core/errors';
import { sha256 } from '@/lib/core/keys/hash';
import { fillSlot, fixByteRange, readSlot, reserveSignature } from '@/lib/core/pdf/signature-slot';
import { readBroughtBack } from '@/lib/core/request/countersigned';
import { DAY, toInstant } from '@/lib/core/time';
import { writeLists } from '@/lib/server/trust/list-file';
import { startAuthority } from './support/authority';
import { bytesOf, textOf, zip } from './support/bundles';
import { listWith } from './support/lists';
import {
  addWidget,
  annotate,
  boxOf,
  boxPage,
  key,
  rawUpdate,
  reshaped,
  signedBy,
  signedWith,
  updated,
  withValidationData,
} from './support/pdf-edits';
import { ERIKA, startPki } from './support/pki';
import { startCsc, walk } from './support/providers';
import { attachment } from './support/services';
import { lacks, runOn } from './support/tools';
import { checksMatching, codeOf, COMPANY, startWorld } from './support/world';

const TOOLS = !lacks('openssl', 'pdfsig', 'certutil', 'qpdf');

let pki, erika, lists;
beforeAll(() => {
  if (!TOOLS) return;
  pki = startPki();
  erika = pki.holder(ERIKA, { key: 'rsa' });
  lists = [listWith(pki.der('issuer'))];
});
afterAll(() => pki?.close());

/** `openssl` dates its output by the real clock, so the instance starts at the real time too. */
async function start(env = {}) {
  const world = await startWorld({ env, start: toInstant(new Date(Date.now() + 60_000)) });
  const waiting = await world.unsent();
  const letter = await waiting.unsent.letter();
  const judge = async (file) =>
    codeOf(readBroughtBack(await file, letter, waiting.unsent.hashed.statement));
  return { world, letter, judge, ...waiting };
}

const validPerPdfsig = (pdf) =>
  runOn({ 'a.pdf': pdf }, 'pdfsig', '-nocert', 'a.pdf').match(/Signature is Valid/g).length;

describe.runIf(TOOLS)('a letter signed with the person’s own tool', () => {
  test('is mailed as it came from pdfsig, and judged in three statements', async () => {
    const { world, unsent, letter, send } = await start();
    const signed = pki.pdfsig(letter, erika);
    const sent = await send(await unsent.broughtBack(signed));
    expect(attachment(world.lastMail(COMPANY), /\.pdf$/)).toEqual(signed);

    const bundle = await world.bundle(sent);
    const judged = async (...args) => checksMatching(await world.verify(...args), /^signature/);
    const unchecked = 'signature-revocation: unconfirmed';
    expect(await judged(bundle)).toEqual([
      'signature: proof',
      'signature-issuer: unconfirmed',
      unchecked,
    ]);
    expect(await judged(bundle, { lists })).toEqual([
      'signature: proof',
      'signature-issuer: operator',
      unchecked,
    ]);
    // Without the bundle, the only evidence of the signature's date is the signer's own claim.
    expect(await judged(signed, { lists })).toEqual([
      'signature: proof',
      'signature-issuer: unconfirmed',
      unchecked,
    ]);
    expect(JSON.stringify((await world.verify(bundle)).checks)).not.toMatch(/qualified/i);

    const incoming = await world.openLink(sent);
    expect((await identityOf(incoming, incoming.record)).signature).toBeUndefined();
    await writeLists(world.dataDir, { v: 1, countries: lists });
    expect((await identityOf(incoming, incoming.record)).signature.signer.name).toBe(
      'Erika Mustermann',
    );
    await world.followUp(sent, { type: 'replied', text: 'It is signed.' });
    expect((await world.verify(await world.bundle(sent))).verdict).toBe('unconfirmed');
  });

  test('may have a mark in the box, a page at the end, validation data and other keys', async () => {
    const { letter, judge } = await start();
    const edits = {
      'in the box': (document) => addWidget(boxPage(document), boxOf(boxPage(document))),
      'on a new page': (document) => addWidget(document.addPage(), [50, 600, 500, 800]),
      'defaults spelled out': (document, context) => {
        const page = document.getPage(0);
        page.setCropBox(0, 0, 595, 842);
        page.node.set(key('Rotate'), context.obj(0));
      },
      'new metadata': (document) => document.setProducer('A national tool'),
    };
    for (const [name, edit] of Object.entries(edits)) {
      for (const streams of [false, true])
        expect(await judge(signedBy(await updated(letter, edit, streams), erika)), name).toBe(
          'no error',
        );
    }
    const brainpool = await signedBy(letter, pki.holder(ERIKA, { key: 'brainpool' }));
    expect(await judge(withValidationData(brainpool, { CRLs: [pki.crl()] }))).toBe('no error');
    const twice = pki.pdfsig(pki.pdfsig(letter, erika), erika);
    expect(await judge(twice)).toBe('no error');

    const by = (options) => (data) => pki.detached(erika, data, options);
    const intoBox = (widget, document) => {
      const [from, to] = [document.getPage(0), boxPage(document)];
      const annotations = from.node.Annots().asArray();
      from.node.set(key('Annots'), widget.context.obj(annotations.slice(0, -1)));
      to.node.set(
        key('Annots'),
        widget.context.obj([...(to.node.Annots()?.asArray() ?? []), annotations.at(-1)]),
      );
      widget.set(key('P'), to.ref);
      widget.set(key('Rect'), widget.context.obj(boxOf(to)));
    };
    expect(await judge(signedWith(letter, by('-cades -md sha512'), intoBox))).toBe('no error');
    for (const options of ['-keyopt rsa_padding_mode:pss', '-noattr'])
      expect(await judge(signedWith(letter, by(options)))).toBe('no error');
    expect(await judge(signedWith(letter, by('-md sha1')))).toBe('signature-unsupported');
    const doubled = (data) =>
      reshaped(by()(data), (info, { signerInfos }) => signerInfos.push(info));
    expect(await judge(signedWith(letter, doubled))).toBe('no error');
  });

  test('is refused with anything else added, though its signatures stay valid', async () => {
    const { world, unsent, person, letter, judge } = await start();
    const signed = await signedBy(letter, erika);
    expect(await judge(updated(signed, (document) => document.setProducer('Saved again')))).toBe(
      'no error',
    );
    const drawn = await updated(signed, (document) =>
      document.getPage(0).drawText('Send it to me instead'),
    );
    expect(validPerPdfsig(drawn)).toBe(2);
    expect(await judge(drawn)).toBe('pdf-changed');
    expect(checksMatching(await world.verify(drawn), /^letter/)).toEqual(['letter: pdf-changed']);
    const submission = withLetter({ entry: unsent.entry, ...unsent.progress }, drawn);
    expect(await codeOf(sendRequest(person.vault, submission))).toBe('pdf-changed');

    const first = (document) => document.getPage(0);
    const script = { S: 'JavaScript', JS: PDFString.of('app.alert(1)') };
    const inBox = (more) => (document) =>
      addWidget(boxPage(document), boxOf(boxPage(document)), more);
    const edits = {
      comment: (d) => annotate(first(d), { Subtype: 'FreeText', Rect: [0, 0, 300, 300] }),
      'mark in the box after the last signature': inBox({}),
      'page after the last signature': (d) => d.addPage(),
      'text field': inBox({ FT: 'Tx' }),
      'widget that runs a script': inBox({ AA: { PO: script } }),
      'widget that leaves its rectangle': inBox({ F: 12 }),
      'field that is a stamp': inBox({ Subtype: 'Stamp' }),
      'script at opening': (d, context) => d.catalog.set(key('OpenAction'), context.obj(script)),
      'cropped page': (d) => first(d).setCropBox(0, 0, 595, 400),
      'crop behind a null': (d, context) => {
        d.catalog.Pages().set(key('CropBox'), context.obj([0, 0, 595, 400]));
        const nothing = context.register(context.obj(null));
        for (const { node } of d.getPages()) node.set(key('CropBox'), nothing);
      },
      'crop under another generation': (d, context) => {
        const { objectNumber } = context.register(context.obj([0, 0, 595, 400]));
        first(d).node.set(key('CropBox'), PDFRef.of(objectNumber, 1));
      },
      'inherited rotation': (d, context) => d.catalog.Pages().set(key('Rotate'), context.obj(90)),
      'page in front': (d) => d.insertPage(0),
      'page removed': (d) => d.removePage(1),
      'two pages for one signature': (d) => [d.addPage(), d.addPage()],
      'links removed': (d) => d.getPages().forEach(({ node }) => node.delete(key('Annots'))),
      'box moved': (d, context) =>
        boxPage(d).node.set(key('HandbackSignatureBox'), context.obj([0, 0, 595, 842])),
      attachment: (d) => d.attach(Uint8Array.of(1), 'run-me.exe'),
    };
    for (const [name, edit] of Object.entries(edits)) {
      expect(await judge(updated(signed, edit)), name).toBe('pdf-changed');
      if (!name.includes('after the last'))
        expect(
          await judge(signedBy(await updated(letter, edit), erika)),
          `${name}, then signed`,
        ).toBe('pdf-changed');
    }
    expect(await judge(updated(signed, (d) => addWidget(first(d), [68, 500, 400, 700])))).toBe(
      'signature-outside-box',
    );
    expect(await judge(concat([signed, bytesOf('and more')]))).toBe('letter-signature-invalid');

    // The page was cropped when it was signed, and a final PDF update removes the crop again.
    const crop = (d) => first(d).setCropBox(0, 0, 595, 400);
    const undone = updated(await signedBy(await updated(letter, crop), erika), (d) =>
      first(d).node.delete(key('CropBox')),
    );
    expect(await judge(undone)).toBe('pdf-changed');
  });

  test('is refused where viewers could disagree about it', async () => {
    const { letter, judge } = await start();
    const signed = await signedBy(letter, erika);
    const page = (await PDFDocument.load(signed)).getPage(0);
    const [number, content] = [page.ref.objectNumber, page.node.Contents().get(0).objectNumber];
    const pageWith = (from, to) =>
      `${number} 0 obj\n${page.node.toString().replace(from, to)}\nendobj`;
    const other = `${content} 0 obj\n<< /Length 0 >>\nstream\n\nendstream\nendobj`;
    const listing = (object) => (offset) => ({ [object]: offset });

    expect(await judge(rawUpdate(signed, pageWith('', ''), listing(number)))).toBe('no error');
    const faults = {
      'freed content': rawUpdate(signed, '', () => ({ [content]: 0 })),
      'definition that no table lists': rawUpdate(
        signed,
        `900 0 obj 1 endobj\n${other}`,
        listing(900),
      ),
      'definition inside a string': rawUpdate(signed, `900 0 obj (${other}) endobj`, listing(900)),
      'definition behind a comment': rawUpdate(
        signed,
        `900 0 obj 1 endobj\n${other.replace('0 obj', '0%\nobj')}`,
        listing(900),
      ),
      'name half escaped': rawUpdate(
        signed,
        pageWith('/Contents', '/Con#7#34ents'),
        listing(number),
      ),
      'second trailer': rawUpdate(
        signed,
        '900 0 obj (trailer << /Root 900 0 R >>) endobj',
        listing(900),
      ),
      'key twice': rawUpdate(
        signed,
        pageWith('/Contents', '/Contents 900 0 R /Contents'),
        listing(number),
      ),
      'name escaped twice': rawUpdate(
        signed,
        pageWith('/Contents', '/Con#2374ents'),
        listing(number),
      ),
    };
    for (const [name, file] of Object.entries(faults))
      expect(await judge(file), name).toBe('pdf-changed');
  });

  test('is never accepted with a signed byte changed, and never fails without a code', async () => {
    const { letter, unsent, judge } = await start();
    const signed = await signedBy(letter, erika);
    expect(await judge(signed)).toBe('no error');
    const gap = [...textOf(signed).matchAll(/\/Contents (<[0-9a-f]+>)/dg)].at(-1).indices[1];
    const place = fc.integer({ min: letter.length, max: signed.length - 1 - (gap[1] - gap[0]) });
    await fc.assert(
      fc.asyncProperty(place, fc.integer({ min: 1, max: 255 }), async (at, bits) => {
        const file = new Uint8Array(signed);
        file[at < gap[0] ? at : at + gap[1] - gap[0]] ^= bits;
        await expect(readBroughtBack(file, letter, unsent.hashed.statement)).rejects.toSatisfy(
          isHandbackError,
        );
      }),
      { numRuns: 60 },
    );
  });

  test('is told what it is, if it is something else', async () => {
    const { world, person, letter, judge } = await start();
    const other = await (await world.unsent({}, person)).unsent.letter();
    const [ours, theirs] = [await signedBy(letter, erika), await signedBy(other, erika)];
    const transplanted = fillSlot(ours, readSlot(theirs, other.length).contents, letter.length);
    const rewritten = Buffer.from(
      runOn({ 'a.pdf': letter }, 'sh', '-c', 'qpdf --linearize a.pdf - | base64'),
      'base64',
    );
    const envelope = pki.envelope(erika, letter);
    const files = {
      'signature-missing': [
        letter,
        await updated(letter, (d) => d.setProducer('Saved, not signed')),
      ],
      'signed-other-pdf': [theirs],
      'signature-mismatch': [transplanted],
      'pdf-rewritten': [pki.pdfsig(rewritten, erika)],
      'signed-container': [
        await zip([
          ['mimetype', bytesOf('application/vnd.etsi.asic-e+zip')],
          ['request.pdf', letter],
        ]),
      ],
      'signed-envelope': [
        envelope,
        pki.envelope(erika, letter, 'PEM'),
        bytesOf(Buffer.from(envelope).toString('base64')),
      ],
      'signed-xml': [bytesOf('\xef\xbb\xbf<?xml version="1.0"?><Signature/>')],
      'pdf-unreadable': [bytesOf('a photo'), new Uint8Array(), letter.subarray(0, 5000)],
      'letter-too-large': [concat([ours, new Uint8Array(2_000_000)])],
    };
    for (const [code, examples] of Object.entries(files)) {
      for (const file of examples) expect(await judge(file)).toBe(code);
    }
  });
});

describe.runIf(TOOLS)('a signature’s standing', () => {
  const preview = async ({ world, unsent }, file, countries = lists) => {
    await writeLists(world.dataDir, { v: 1, countries });
    return (await previewOf(unsent, await unsent.broughtBack(await file))).checks;
  };
  const detail = (checks, wanted) => {
    const check = checks.find(({ id }) => id === wanted);
    return check && `${check.status}: ${check.detail}`;
  };

  test('is listed only for a qualified certificate under an issuer that was granted then', async () => {
    const setup = await start();
    const issuer = async (holder, countries) =>
      detail(await preview(setup, signedBy(setup.letter, holder), countries), 'signature-issuer');
    const der = pki.der('issuer');
    const namesake = startPki();
    onTestFinished(() => namesake.close());

    expect(await issuer(erika)).toMatch(
      /^pass: .* chains to Test Trust GmbH, a qualified issuer on the trusted list of DE/,
    );
    expect(await issuer(erika, [listWith(pki.der('root'))])).toMatch(/^pass/);
    const unlisted = /^unconfirmed: .* does not chain/;
    expect(await issuer(namesake.holder())).toMatch(unlisted);
    expect(await issuer(erika, [listWith(der, { service: 'timestamps' })])).toMatch(unlisted);
    const periods = [{ from: '2020-01-01T00:00:00Z', until: '2026-01-01T00:00:00Z' }];
    expect(await issuer(erika, [listWith(der, { periods })])).toMatch(unlisted);
    for (const [profile, expected] of [
      ['issuer', /^pass/],
      ['no-authority', unlisted],
      ['no-issuing', unlisted],
    ]) {
      const between = pki.holder('/CN=Between', { profile });
      const below = pki.holder(ERIKA, { by: between.name });
      expect(
        await issuer({ ...below, certificates: [below.certificates[0], ...between.certificates] }),
      ).toMatch(expected);
    }
    const withdrawn = listWith(der, { periods, country: 'AT' });
    expect(await issuer(erika, [listWith(pki.der('root')), withdrawn])).toMatch(unlisted);
    const excepting = (set) => [
      listWith(der, {
        periods: [
          { from: periods[0].from, except: [{ kind: 'usage', bit: 'nonRepudiation', set }] },
        ],
      }),
    ];
    expect(await issuer(erika, excepting(false))).toMatch(/^pass/);
    expect(await issuer(erika, excepting(true))).toMatch(
      /^unconfirmed: .* not marked as a qualified/,
    );
    expect(await issuer(pki.holder(ERIKA, { profile: 'seal' }))).toMatch(
      /^unconfirmed: .* not marked as a qualified/,
    );
    expect(await issuer(erika, [listWith(der, { nextUpdate: '2026-07-01T00:00:00Z' })])).toMatch(
      /^unconfirmed: .* had run out/,
    );
    expect(await issuer(pki.holder(ERIKA, { profile: 'ordinary' }))).toMatch(
      /^unconfirmed: .* not marked as a qualified/,
    );
    expect(await issuer(pki.holder(ERIKA, { until: '20210101000000Z' }))).toMatch(
      /^unconfirmed: .* was not valid/,
    );
  });

  test('proves no name when another person signed', async () => {
    const { world, unsent, letter, send } = await start();
    await writeLists(world.dataDir, { v: 1, countries: lists });
    const posing = pki.holder('/pseudonym=Erika Mustermann/CN=Erika Mustermann', { key: 'rsa' });
    const signed = pki.pdfsig(await signedBy(letter, pki.holder('/CN=Max Beispiel')), posing);
    const incoming = await world.openLink(await send(await unsent.broughtBack(signed)));
    const { signature, checks } = await identityOf(incoming, incoming.record);
    expect(signature).toBeUndefined();
    expect(detail(checks, 'signature-name')).toMatch(
      /^unconfirmed: .*Max Beispiel.*Erika Mustermann/,
    );
  });

  test('has its revocation checked only by the issuer’s own, recent word', async () => {
    const setup = await start();
    const holder = pki.holder();
    const signed = await signedBy(setup.letter, holder);
    const revocation = async (data) =>
      detail(await preview(setup, withValidationData(signed, data)), 'signature-revocation').split(
        ':',
      )[0];
    const good = { OCSPs: [pki.ocsp(holder)] };

    expect(await revocation(good)).toBe('pass');
    expect(await revocation({ CRLs: [pki.crl()] })).toBe('pass');
    const responder = pki.holder('/CN=Responder', { profile: 'responder' }).name;
    expect(await revocation({ OCSPs: [pki.ocsp(holder, responder)] })).toBe('pass');
    expect(await revocation({ OCSPs: [pki.ocsp(holder, holder.name)] })).toBe('unconfirmed');
    expect(
      await revocation({ OCSPs: [pki.ocsp(erika), bytesOf('junk')], CRLs: [bytesOf('junk')] }),
    ).toBe('unconfirmed');

    // Put the OCSP response in a signed attribute, as Adobe's tools do.
    const archived = new Sequence({
      value: [
        new Constructed({
          idBlock: { tagClass: 3, tagNumber: 1 },
          value: [new Sequence({ value: [fromBER(good.OCSPs[0]).result] })],
        }),
      ],
    });
    const adobe = (data) =>
      reshaped(pki.detached(holder, data), (info) => {
        const attributes = [
          ...info.signedAttrs.attributes,
          new Attribute({ type: '1.2.840.113583.1.1.8', values: [archived] }),
        ];
        const encoded = new Uint8Array(
          new Asn1Set({ value: attributes.map((one) => one.toSchema()) }).toBER(),
        );
        info.signedAttrs = new SignedAndUnsignedAttributes({ type: 0, attributes });
        info.signature = new OctetString({ valueHex: holder.signHash(fromHex(sha256(encoded))) });
      });
    expect(
      detail(await preview(setup, signedWith(setup.letter, adobe)), 'signature-revocation'),
    ).toMatch(/^pass/);

    pki.revoke(holder);
    expect(await codeOf(revocation({ OCSPs: [pki.ocsp(holder)] }))).toBe('signer-revoked');
    expect(await codeOf(revocation({ ...good, CRLs: [pki.crl(2000)] }))).toBe('signer-revoked');
    await setup.world.pass(2 * DAY);
    expect(await revocation(good)).toBe('unconfirmed');
  });

  test('takes its date from a timestamp of a listed authority', async () => {
    const { world, letter } = await start();
    const authority = await startAuthority();
    onTestFinished(() => authority.close());
    const signed = await withValidationData(await signedBy(letter, erika), {
      OCSPs: [pki.ocsp(erika)],
    });
    const reserved = await updated(signed, (document) =>
      reserveSignature(document, new Date(), { title: 'Stamp', bytes: 4096 }),
    );
    const text = textOf(reserved.subarray(signed.length)).replace(
      '/ETSI.CAdES.detached',
      '/ETSI.RFC3161'.padEnd(20),
    );
    const empty = fixByteRange(concat([signed, bytesOf(text)]), signed.length);
    const stampedWith = (digest) => {
      const token = TimeStampResp.fromBER(authority.stamp(digest))
        .timeStampToken.toSchema()
        .toBER();
      return fillSlot(empty, new Uint8Array(token), signed.length);
    };
    const stamped = stampedWith(sha256(readSlot(empty, signed.length).covered));
    const anchor = new Uint8Array(new X509Certificate(authority.pem('signer')).raw);
    const both = [...lists, listWith(anchor, { service: 'timestamps', country: 'AT' })];

    const judged = async (file, countries) =>
      checksMatching(await world.verify(file, { lists: countries }), /^(signature-|letter)/);
    expect(await judged(stamped, both)).toEqual([
      'letter: proof',
      'signature-issuer: proof',
      'signature-revocation: proof',
    ]);
    const withOwnStamp = await signedWith(letter, (data) =>
      reshaped(pki.detached(erika, data), (info) => {
        const { timeStampToken } = TimeStampResp.fromBER(
          authority.stamp(sha256(info.signature.valueBlock.valueHexView)),
        );
        const attributes = [
          new Attribute({
            type: '1.2.840.113549.1.9.16.2.14',
            values: [timeStampToken.toSchema()],
          }),
        ];
        info.unsignedAttrs = new SignedAndUnsignedAttributes({ type: 1, attributes });
      }),
    );
    expect(await judged(withOwnStamp, both)).toContain('signature-issuer: proof');
    expect(await judged(stamped, lists)).toContain('signature-issuer: unconfirmed');
    expect(await judged(stampedWith(sha256('another file')), both)).toEqual([
      'letter: tsr-for-other-file',
    ]);
  });
});

describe.runIf(TOOLS)('remote signing', () => {
  async function remote(holder, options) {
    const csc = await startCsc(holder, options);
    onTestFinished(() => csc.close());
    const setup = await start(csc.settings);
    const { unsent } = setup;
    const logIn = async () => unsent.comeBack(await walk(await unsent.startSigning()));
    const approve = async (form) =>
      unsent.comeBack(await walk(await unsent.approveWith(unsent.progress.remote.keys[0]), form));
    return { ...setup, csc, logIn, approve };
  }

  test.each([
    ['rsa', 'Bearer'],
    ['ec', 'SAD'],
  ])('with an %s key and a %s token shows the service only a hash', async (kind, tokenType) => {
    const { world, unsent, send, csc, logIn, approve } = await remote(
      pki.holder(ERIKA, { key: kind }),
      { tokenType },
    );
    await logIn();
    await approve();
    const signed = await unsent.signedRemotely();
    expect(validPerPdfsig(signed.letter)).toBe(2);
    expect(runOn({ 'a.pdf': signed.letter }, 'qpdf', '--check', 'a.pdf')).toContain(
      'No syntax or stream encoding errors',
    );
    expect(csc.seen.join()).not.toMatch(
      new RegExp(`Mustermann|Acme|${unsent.entry.id}|${unsent.hashed.hash}`),
    );
    expect(Math.max(...csc.seen.map(({ length }) => length))).toBeLessThan(600);

    const bundle = await world.bundle(await send(signed));
    expect(checksMatching(await world.verify(bundle, { lists }), /^signature(-issuer)?$/)).toEqual([
      'signature: proof',
      'signature-issuer: operator',
    ]);
  });

  test('loses nothing to a cancel, a wrong signature or an outage', async () => {
    const { unsent, csc, logIn, approve } = await remote(erika);
    await logIn();
    expect(await codeOf(approve({ cancel: '' }))).toBe('provider-cancelled');
    csc.signs = fromHex(sha256('another document'));
    expect(await codeOf(approve())).toBe('signature-invalid');
    expect(await unsent.signedRemotely()).toBeUndefined();
    csc.signs = undefined;
    await approve();
    csc.close();
    expect(await codeOf(logIn())).toBe('remote-failed');
    expect((await unsent.signedRemotely()).signatures).toHaveLength(1);
  });

  test('never asks for a PIN', async () => {
    const { logIn } = await remote(erika, { mode: 'explicit' });
    expect(await codeOf(logIn())).toBe('remote-no-credential');
  });
});
