import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readContentDigest } from '@/lib/core/api/content-digest';
import { isHandbackError } from '@/lib/core/errors';
import { readMessage } from '@/lib/core/events/message';
import { readArchive } from '@/lib/core/evidence/archive';
import { readBundle } from '@/lib/core/evidence/bundle';
import { reportOn } from '@/lib/core/inspect/report/file-report';
import { readDate } from '@/lib/core/inspect/tables/dates';
import { partsOfToken } from '@/lib/core/keys/issued-token';
import { secretFromLink } from '@/lib/core/keys/link';
import { repairedLinkPath } from '@/lib/core/keys/link-repair';
import { readRecoveryCode } from '@/lib/core/keys/recovery-code';
import { readExportFile } from '@/lib/core/log/envelope';
import { readImport } from '@/lib/core/log/migration';
import { recipientsIn } from '@/lib/core/log/recipients';
import { verifyDkim } from '@/lib/core/mail/dkim';
import { findSigning } from '@/lib/core/mail/signed-by';
import { readStatement } from '@/lib/core/request/statement';
import { readSignedLetter } from '@/lib/core/request/verify-letter';
import { TagBook } from '@/lib/core/tags/book';
import { readTags } from '@/lib/core/tags/sidecar';
import { readAddress, readWebAddress } from '@/lib/core/text/address';
import { decodeTypedText } from '@/lib/core/text/decode';
import { decodeProof } from '@/lib/core/timestamp/codec';
import { verifyToken } from '@/lib/core/timestamp/rfc3161';
import { fingerprintIn } from '@/lib/core/transfer/offer';
import { readTrust } from '@/lib/core/verify/trust';
import { readOwnRecords } from '@/lib/server/directory/own-records';
import { readReport } from '@/lib/server/mail/delivery-report';
import { readReturnPath } from '@/lib/server/mail/return-path';
import { readConfig } from '@/lib/server/settings/config';
import { SetupError } from '@/lib/server/settings/reader';
import { readXml } from '@/lib/server/trust/signed-xml';
import { exportOf, FITNESS, zipOf } from './support/exports';
import { deliveryReport } from './support/others-mail';
import { MIGRATION, walletFile } from './support/wallet-logs';

// Each parser gets valid input with bytes changed, removed, duplicated and inserted. It must return
// a value, or throw an error that has a code.

const vector = (path) => new Uint8Array(readFileSync(`test/vectors/v1/${path}`));
const bundle = await readArchive(vector('extended-and-delivered.zip'));
const identified = await readArchive(vector('identified.zip'));
const inBundle = (ending) => [...bundle].find(([path]) => path.endsWith(ending))[1];
const { hashed } = await readSignedLetter(inBundle('request.pdf'));
const text = (bytes) => Buffer.from(bytes).toString();
const ofText = (read) => (bytes) => read(text(bytes));

async function listed(files) {
  const exported = exportOf(files);
  await exported.list();
  return exported;
}
const asFile =
  (name, wrap = (bytes) => bytes) =>
  async (bytes) => {
    const exported = await listed({ [name]: wrap(bytes) });
    for (const file of exported.files) await reportOn(exported, file, new TagBook());
  };
const WORKBOOK = {
  'xl/workbook.xml': '<workbook><sheets><sheet name="A" r:id="r1"/></sheets></workbook>',
  'xl/_rels/workbook.xml.rels':
    '<Relationships><Relationship Id="r1" Target="s.xml"/></Relationships>',
  'xl/sharedStrings.xml': '<sst><si><t>a_x000D_</t></si></sst>',
  'xl/styles.xml':
    '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
  'xl/s.xml':
    '<worksheet><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c></row><row r="2"><c r="AB2" s="1"><v>46000.5</v></c></row></sheetData></worksheet>',
};
const setting = (name) => (bytes) => {
  try {
    readConfig({
      HANDBACK_URL: 'http://localhost:1',
      SMTP_URL: 'smtp://127.0.0.1',
      [name]: text(bytes),
    });
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
  }
};
const LINK = 'https://site.example/r/0123456789abcdefghjk%231abcdefghjkmnpqrstvwxyz0123456789ab';

/** Each row holds a name, a valid input, the parser and, for a slow parser, the number of runs. */
const PARSERS = [
  ['link', LINK, ofText(secretFromLink)],
  ['mangled link', LINK.slice(20), ofText(repairedLinkPath)],
  ['receiver’s link', `https://site.example/to#${'a1'.repeat(20)}`, ofText(fingerprintIn)],
  ['printed code', '1ABC-DEFG-HJKM-NPQR-STVW-XYZ0-1234-5678-9ABC-DEFG', ofText(readRecoveryCode)],
  ['token', 'hbc1_0123456789abcdefghjk_0123abcd_AQID', ofText(partsOfToken)],
  ['address', 'Erika <mailto:E%72ika@münchen.example?subject=x>', ofText(readAddress)],
  ['web address', 'https://www.acme.example/a?b#c', ofText(readWebAddress)],
  [
    'return path',
    `hb1.0123456789abcdefghjk.0.${'a'.repeat(26)}.abcdef@x.example`,
    ofText(readReturnPath),
  ],
  ['Content-Digest', `sha-256=:${'A'.repeat(43)}=:`, ofText(readContentDigest)],
  ['date', '2026-03-01T10:00:00+01:00', ofText(readDate)],
  ['written date', 'Sun, 1 March 2026 10:00', ofText(readDate)],
  ['typed text', Buffer.from('\ufeffKöln', 'utf16le'), decodeTypedText],
  ['S3_URL', 'https://KEY:se%2Fcret@s3.example:9000/bucket/a?region=x', setting('S3_URL')],
  ['SMTP_URL', 'smtp://us%40er:pa%25ss@mail.example:587?requireTLS=false', setting('SMTP_URL')],
  ['HANDBACK_BOUNCE_LISTEN', 'lmtp://127.0.0.1:24', setting('HANDBACK_BOUNCE_LISTEN')],
  ['statement', hashed.bytes, readStatement],
  ['message', inBundle('message.json'), readMessage],
  [
    'bundle index',
    inBundle('bundle.json'),
    (bytes) => readBundle(new Map([...bundle, ['bundle.json', bytes]])),
    30,
  ],
  ['evidence archive', zipOf({ 'a/b': 'content', c: '' }, { mtime: 1e12 }), readArchive],
  ['wallet’s encrypted file', await walletFile([], 'passphrase'), readExportFile],
  [
    'wallet’s log',
    JSON.stringify(MIGRATION),
    async (bytes) => recipientsIn(readImport((await readExportFile(bytes)).content).log),
  ],
  ['trust file', vector('trust/handback.json'), readTrust],
  ['OpenTimestamps proof', inBundle('.ots'), decodeProof],
  ['RFC 3161 stamp', inBundle('.tsr'), (bytes) => verifyToken(bytes, '0'.repeat(64)), 60],
  ['letter with a signature added', identified.get('request.pdf'), readSignedLetter, 20],
  [
    'DKIM header',
    inBundle('mail.eml').slice(0, 1500),
    (bytes) => verifyDkim(bytes, JSON.parse(text(inBundle('smtp.json'))).dkim),
  ],
  [
    'mail’s signers',
    inBundle('mail.eml').slice(0, 1500),
    (bytes) => findSigning(bytes, async () => undefined, {}),
  ],
  [
    'delivery report',
    deliveryReport(['dpo@acme.example', 'failed']),
    (bytes) => readReport(bytes, () => true),
  ],
  ['trusted list', '<?xml version="1.0"?><a xmlns="urn:x"><b c="&amp;">d</b></a>', readXml],
  [
    'directory table',
    'name;email;brands\n"Acme; GmbH";a@acme.example;A|B\n',
    ofText(readOwnRecords),
  ],
  [
    'directory JSON',
    '[{"name":"Acme","email":"a@acme.example","runs":["A"]}]',
    ofText(readOwnRecords),
  ],
  [
    'tags as JSON',
    FITNESS['fit/handback-tags.json'],
    async (bytes) => readTags((await listed({ 'handback-tags.json': bytes })).files),
  ],
  [
    'tags as CSV',
    'file,field,source\n*,a,provided\n',
    async (bytes) => readTags((await listed({ 'handback-tags.csv': bytes })).files),
  ],
  ...Object.entries({
    'a.csv': 'Title\n\na;b\n"1;""";2026-01-01\n',
    'a.jsonl': '{"a":[{"b":"\\u00c3\\u00a9"},[1]]}\n{"d":null}',
    'a.gpx':
      '<gpx><trk><trkpt lat="1" lon="2"><time>2026-01-01T00:00:00Z</time></trkpt></trk></gpx>',
    'a.ics':
      'BEGIN:VCALENDAR\nBEGIN:VEVENT\nDTSTART;TZID=x:20260101T100000\nSUMMARY:a\n b\\n\nEND:VEVENT\nEND:VCALENDAR',
    'a.vcf': 'BEGIN:VCARD\nFN;CHARSET=utf-8;ENCODING=QUOTED-PRINTABLE:=C3=\n=A9\nEND:VCARD',
    'a.mbox':
      'From a@x.example Thu Jan  1 10:00:00 2026\nSubject: =?utf-8?B?w6k=?=\nDate: 1 Jan 2026\n\nb\n',
    'a.zip': zipOf({ 'b.csv': 'a,b\n1,2'.repeat(9) }, { mtime: 1e12 }),
  }).map(([name, sound]) => [name, sound, asFile(name)]),
  ...Object.entries(WORKBOOK).map(([part, sound]) => [
    part,
    sound,
    asFile('a.xlsx', (bytes) => zipOf({ ...WORKBOOK, [part]: bytes })),
    60,
  ]),
];

const TELLING = [
  '%',
  '%e9',
  '"',
  '\\',
  '\0',
  '\r\n',
  '<',
  '[',
  '=',
  '-1',
  '99999999999999999999',
  '1e999',
  '\u202e',
  '__proto__',
];
const edit = fc.tuple(
  fc.noBias(fc.nat()),
  fc.constantFrom(0, 1, 1, 4, 40, Infinity),
  fc.oneof(
    fc.uint8Array({ maxLength: 2 }),
    fc.constantFrom(...TELLING).map((word) => Buffer.from(word)),
    fc.constant('again'),
  ),
);
const edited = (sound, edits) =>
  edits.reduce((bytes, [where, cut, added]) => {
    const at = where % (bytes.length + 1);
    return Buffer.concat([
      bytes.subarray(0, at),
      added === 'again' ? bytes.subarray(Math.max(0, at - 30), at) : added,
      bytes.subarray(at + cut),
    ]);
  }, Buffer.from(sound));

describe('damaged input gives a value or a code', () =>
  test.each(PARSERS)('%s', (_, sound, parse, numRuns = 150) =>
    fc.assert(
      fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
        const failure = await (async () =>
          void (await parse(new Uint8Array(edited(sound, edits)))))().catch((error) => error);
        expect(isHandbackError(failure) ? undefined : failure).toBeUndefined();
      }),
      { numRuns: numRuns * Number(process.env.HANDBACK_TEST_FUZZ ?? 1) },
    ),
  ));
