import { gzipSync } from 'node:zlib';
import { PDFDocument } from '@cantoo/pdf-lib';
import { Uint8ArrayReader } from '@zip.js/zip.js/lib/zip-core-native.js';
import { pack } from 'tar-stream';
import { describe, expect, test } from 'vitest';
import { utf8 } from '@/lib/core/bytes';
import { placeFiles } from '@/lib/core/delivery/pack';
import { openSaved } from '@/lib/core/delivery/saved';
import { reportOn } from '@/lib/core/inspect/report/file-report';
import { pictureAddress } from '@/lib/core/inspect/view/picture';
import { readExportFile } from '@/lib/core/log/envelope';
import { readPdf } from '@/lib/core/pdf/read';
import { signedFields } from '@/lib/core/signature/signed-pdf';
import { TagBook } from '@/lib/core/tags/book';
import { readTags } from '@/lib/core/tags/sidecar';
import { decodeProof, encodeProof } from '@/lib/core/timestamp/codec';
import { extend, OP, op, stampOf } from '@/lib/core/timestamp/proof';
import { readTrust } from '@/lib/core/verify/trust';
import { readOwnRecords } from '@/lib/server/directory/own-records';
import { fetchDirectory } from '@/lib/server/directory/public-records';
import { recordFiles } from '@/lib/server/directory/read-tarball';
import { readXml } from '@/lib/server/trust/signed-xml';
import { bytesOf } from './support/bundles';
import { exportOf, manyEntries, zipOf } from './support/exports';
import { collect } from './support/tools';
import { codeOf, source } from './support/world';

// These tests use files that are valid except that they exceed a limit by one. The figures are the
// documented ones.

const list = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const padded = (text, length) => Buffer.alloc(length, ' ').fill(text, 0, text.length);

/** Expects `read` to succeed at `limit`, and to fail with the code `refusal` at `limit + 1`. */
const holds = async (limit, read, refusal) =>
  expect([await codeOf(() => read(limit)), await codeOf(() => read(limit + 1))]).toEqual([
    'no error',
    refusal,
  ]);

let made;
const crowded = () => (made ??= manyEntries(200_001));

async function listed(files) {
  const exported = exportOf(files);
  await exported.list();
  return exported;
}

describe('an export', () => {
  async function report(path, content) {
    const exported = await listed({ [path]: content });
    const found = await reportOn(exported, exported.files[0], new TagBook());
    if (found.fault) throw found.fault;
    return found;
  }
  const workbook = (sheets, more = {}) =>
    zipOf(
      {
        '[Content_Types].xml': '<Types/>',
        'xl/workbook.xml': `<w>${list(sheets, (i) => `<sheet name="S${i}" r:id="${i}"/>`)}</w>`,
        'xl/_rels/workbook.xml.rels': `<r>${list(sheets, (i) => `<R Id="${i}" Target="${i}"/>`)}</r>`,
        ...Object.fromEntries(
          list(sheets, (i) => [`xl/${i}`, '<s><row><c><v>1</v></c></row></s>']),
        ),
        ...more,
      },
      { level: 0 },
    );

  test('200,000 files in its archives', async () => {
    const { files } = await listed({ 'a.zip': crowded() });
    expect([files.length, files.at(-2).fault, files.at(-1).fault?.code]).toEqual([
      200_001,
      undefined,
      'archive-too-many',
    ]);
  });

  test('200 sheets', () =>
    holds(200, (count) => report('a.xlsx', workbook(count)), 'xlsx-too-many-sheets'));

  test('200 tables in JSON, and one for the records of any more', async () => {
    const json = `{${list(202, (i) => `"t${i}": [{"a": 1}]`)}}`;
    const { tables, records } = await report('a.json', json);
    expect([tables.length, records]).toEqual([201, 202]);
  });

  test('100,000,000 characters of shared text', async () => {
    const texts = Array(100).fill(Buffer.from(`<si><t>${'x'.repeat(1_000_000)}</t></si>`));
    const shared = Buffer.concat([utf8('<sst>'), ...texts, utf8('</sst>')]);
    expect(await codeOf(report('a.xlsx', workbook(1, { 'xl/sharedStrings.xml': shared })))).toBe(
      'xlsx-large',
    );
  });

  test('a picture of 30 MB', () =>
    holds(
      30_000_000,
      async (size) => pictureAddress((await listed({ 'a.png': Buffer.alloc(size) })).files[0]),
      'picture-large',
    ));

  test('tag files of 16 MB, with 5,000 entries between them', async () => {
    const tags = async (files) => readTags((await listed(files)).files);
    const rows = (count) => `file,source\n${'a,provided\n'.repeat(count)}`;
    await holds(
      16_000_000,
      (size) => tags({ 'handback-tags.json': padded('{"tags": []}', size) }),
      'tags-invalid',
    );
    await holds(
      4000,
      (count) => tags({ 'a/handback-tags.csv': rows(1000), 'handback-tags.csv': rows(count) }),
      'tags-invalid',
    );
    await expect(
      tags({ 'handback-tags.csv': `file,source\n${'a,\n'.repeat(5_000_000)}` }),
    ).rejects.toMatchObject({ details: { reason: 'over 5000 entries' } });
  });
});

describe('a directory', () => {
  test('20,000 records of the operator’s, however many follow', async () => {
    const csv = (count) =>
      `name;email\n${list(count, (i) => `Firm ${i};a@f.example\n;\n`).join('')}`;
    await holds(20_000, (count) => readOwnRecords(csv(count)), 'directory-too-many');
    for (const text of [
      JSON.stringify(list(20_001, (i) => ({ name: `Firm ${i}`, email: 'a@f.example' }))),
      `name;email\n${'a;b\n'.repeat(12_000_000)}`,
    ])
      expect(await codeOf(() => readOwnRecords(text))).toBe('directory-too-many');
  });

  test('a download of 50 MB', () =>
    holds(
      50_000_000,
      (size) => fetchDirectory(async () => new Response(Buffer.alloc(size)), 'http://localhost'),
      'directory-too-large',
    ));

  test('an archive of 20,000 files', async () => {
    const one = pack();
    one.entry({ name: 'a' }, '');
    one.finalize();
    const [header] = await collect(one);
    const tar = Buffer.concat([Buffer.alloc(512 * 20_001, header), Buffer.alloc(1024)]);
    for (const archive of [tar, manyEntries(20_001)])
      expect(await codeOf(recordFiles(archive))).toBe('evidence-too-many-files');
  });
});

describe('what a verifier is given', () => {
  test('a trust file of 32 MB', () =>
    holds(32_000_000, (size) => readTrust(padded('0'.repeat(64), size)), 'trust-unreadable'));

  test('a trusted list of 32 MB once unpacked', () =>
    holds(
      32_000_000,
      (size) => readXml(gzipSync(padded('<TrustServiceStatusList/>', size), { level: 1 })),
      'list-too-large',
    ));

  const proofWith = (ops, attestations = [{ kind: 'bitcoin', height: 1 }]) => {
    const root = stampOf(new Uint8Array(32));
    extend(root, ...ops).attestations.push(...attestations);
    return encodeProof({ hashTag: OP.sha256, root });
  };

  test('a timestamp of 256 levels', () =>
    holds(
      255,
      (steps) => decodeProof(proofWith(Array(steps).fill(op(OP.sha256)))),
      'stamp-malformed',
    ));

  test('a timestamp of 64 KiB', async () => {
    const withLast = (length) =>
      proofWith(
        [],
        list(8, (i) => ({
          kind: 'unknown',
          tag: new Uint8Array(8).fill(i),
          payload: new Uint8Array(i === 7 ? length : 8192),
        })),
      );
    const around = withLast(8000).length - 8000;
    await holds(65_536, (size) => decodeProof(withLast(size - around)), 'stamp-malformed');
  });

  test('a PDF of 500,000 objects', async () => {
    const pdf = bytesOf(`%PDF-1.7\n1 0 obj [${'[]'.repeat(500_000)}] endobj`);
    expect(await codeOf(readPdf(pdf))).toBe('pdf-too-complex');
  });

  test('a PDF with 16 signatures', () =>
    holds(
      16,
      async (count) => {
        const { catalog, context } = await PDFDocument.create();
        const Fields = list(count, () => context.register(context.obj({ FT: 'Sig', V: {} })));
        catalog.set(context.obj('AcroForm'), context.obj({ Fields }));
        return signedFields({ catalog });
      },
      'too-many-signatures',
    ));
});

test('a path of 1,024 characters in a delivery', () =>
  holds(
    1024,
    (length) =>
      placeFiles([source('a'.repeat(length), '')], { deliveryBytes: 1, deliveryFiles: 1 }),
    'path-length',
  ));

test('a saved delivery of 200,000 files', async () =>
  expect(await codeOf(openSaved(new Uint8ArrayReader(crowded()), undefined))).toBe(
    'evidence-too-many-files',
  ));

test('a wallet’s export of 300 MB', async () =>
  expect(await codeOf(() => readExportFile(padded('[]', 300_000_001)))).toBe('export-too-large'));
