import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { DirectoryIndex } from '@/lib/core/directory/search';
import { errorText } from '@/lib/core/error-text';
import { companyFor } from '@/lib/core/log/recipients';
import { fromDirectory } from '@/lib/core/request/company-draft';
import { EMPTY_DRAFT, readDraft } from '@/lib/core/request/draft';
import { decodeTypedText } from '@/lib/core/text/decode';
import { DAY, HOUR } from '@/lib/core/time';
import { readOwnRecords } from '@/lib/server/directory/own-records';
import { readPublicRecords } from '@/lib/server/directory/public-records';
import { recordFiles } from '@/lib/server/directory/read-tarball';
import { handback } from './support/cli';
import { archiveOf, RECORDS } from './support/directory';
import { serveHttp } from './support/services';
import { publicData, tempFolder } from './support/tools';
import { codeOf, ORIGIN, startWorld } from './support/world';

const read = async (archive) => readPublicRecords(await recordFiles(archive));
const real = publicData('directory');

describe.skipIf(!real)('the real archive', async () => {
  const { companies, skipped } = real
    ? await read(readFileSync(join(real, 'datenanfragen-data.tar.gz')))
    : { companies: [] };
  const bySlug = Object.fromEntries(companies.map((company) => [company.slug, company]));
  const search = await DirectoryIndex.over(companies);

  test('gives all its records, the odd ones too', () => {
    expect([companies.length, skipped]).toEqual([3070, []]);
    expect(bySlug['vrbank-muenchen-land'].email).toBe('datenschutz@vrbml.de');
    expect(bySlug['guenstiger-reisen']).toMatchObject({
      email: 'datenschutz@xn--gnstiger-reisen-zvb.de',
      domain: 'xn--gnstiger-reisen-zvb.de',
    });
    expect(bySlug['mdm-de'].country).toBe('DE');
    expect(bySlug.uber).toMatchObject({ country: 'NL', email: undefined, domain: 'uber.com' });
    expect(companies.filter(({ email }) => email)).toHaveLength(2961);
    expect(companies.filter(({ country }) => country === 'DE')).toHaveLength(2005);
  });

  test('fills in a request that lacks nothing but a domain which the record does not give', () => {
    const person = { name: 'Erika Mustermann', email: 'erika@person.example' };
    for (const company of companies) {
      const { problems } = readDraft({ ...EMPTY_DRAFT, ...person, ...fromDirectory(company) });
      expect(problems, company.slug).toEqual(
        (company.email ?? company.domain) ? [] : [{ field: 'companyDomain', kind: 'missing' }],
      );
    }
  });

  test.each([
    ['YouTube', 'google'],
    ['youtbue', 'google'],
    ['gogle', 'google'],
    ['facebook', 'facebook'],
    ['SCHUFA', 'schufa'],
    ['shufa', 'schufa'],
    ['spotif', 'spotify'],
    ['https://www.spotify.com/de/', 'spotify'],
    ['tik tok', 'tiktok'],
    ['ubre', 'uber'],
    ['günstiger-reisen.de', 'guenstiger-reisen'],
    ['gunstiger reis', 'guenstiger-reisen'],
    ['vr bank muenchen', 'vrbank-muenchen-land'],
  ])('“%s” finds %s first', (typed, slug) => {
    expect(search.find(typed, 6)[0]?.company.slug).toBe(slug);
  });
});

test('a search forgives case, accents and a typo, and takes any text', async () => {
  const search = await DirectoryIndex.over((await read(archiveOf())).companies);
  const first = (typed) =>
    search.find(typed, 5).map(({ company, brand }) => [company.slug, brand].join(' ').trim())[0];
  expect(
    [
      'ZOLW',
      'żółw'.normalize('NFD'),
      'sofart',
      'soefart',
      'nordyls',
      'rolerblitz',
      'help@chirp.example',
    ].map(first),
  ).toEqual(['zolw', 'zolw', 'nordlys', 'nordlys', 'nordlys', 'acme Rollerblitz', 'chirp']);
  expect(['', ' .* ', '__proto__', 'acme nordlys', 'x '.repeat(5000)].map(first)).toEqual(
    Array(5).fill(undefined),
  );
});

test('an archive reads the same however it was downloaded, and a bad one says what is wrong', async () => {
  const archive = archiveOf();
  const sorted = async (bytes) =>
    (await read(bytes)).companies.sort((a, b) => a.slug.localeCompare(b.slug));
  const companies = await sorted(archive);
  expect(companies[0]).toMatchObject({
    language: 'de',
    country: 'DE',
    identifiers: ['Kundennummer', 'Geburtsdatum'],
  });
  const tar = gunzipSync(archive);
  expect(await sorted(tar)).toEqual(companies);
  expect(await sorted(archiveOf(RECORDS, 'python3', '-m', 'zipfile', '-c'))).toEqual(companies);

  const many = Array.from({ length: 10 }, (_, i) => ({ ...RECORDS[0], slug: `acme-${i}` }));
  expect(
    (await read(archiveOf([...many, { ...RECORDS[1], webform: 'javascript:alert(1)' }]))).skipped,
  ).toEqual([
    {
      file: 'data-master/companies/chirp.json',
      reason: '“javascript:alert(1)” is not a web address.',
    },
  ]);
  const bomb = Buffer.concat(Array(21).fill(gzipSync(Buffer.alloc(10_000_000))));
  const bad = [
    archive.subarray(0, -20),
    tar.subarray(0, 3072),
    Buffer.from('<html>'),
    archiveOf([]),
    archiveOf([...RECORDS, '{']),
    bomb,
  ];
  expect(await Promise.all(bad.map((bytes) => codeOf(() => read(bytes))))).toEqual([
    'archive-damaged',
    'archive-damaged',
    'directory-not-archive',
    'directory-empty',
    'directory-faulty',
    'directory-expands',
  ]);
});

test('a wallet’s recipient is matched by its very name or its own domain, and not by likeness', async () => {
  const search = await DirectoryIndex.over((await read(archiveOf())).companies);
  const match = (name, ...domains) => companyFor({ name, domains }, search)?.slug;
  expect(match('ACME MOBILITY GMBH')).toBe('acme');
  expect(match('Acme', 'acme.example', 'acme.example')).toBe('acme');
  expect(match('Acme Mobility AG')).toBeUndefined();
  expect(match('Hotel Seeblick', 'seeblick.example', 'chirp.example')).toBeUndefined();
});

describe('an operator’s own list', () => {
  const own = (text, encoding = 'utf8', named = undefined) =>
    readOwnRecords(decodeTypedText(Buffer.from(text, encoding), named)).companies;
  const CLEAN =
    'name,email,address,brands\n"Müller, Söhne KG",dpo@mueller.example,"Weg 1\nKöln\nDeutschland",Eins|Zwei\n';
  const EXCEL =
    'Firma;E-Mail;Anschrift;Marken;;\r\nMüller, Söhne KG; DPO@Mueller.example ;"Weg 1\nKöln\nDeutschland";"Eins; Zwei";;\r\n;;;;;\r\n';

  test.each([
    ['Excel’s CSV UTF-8', `\ufeffsep=;\r\nOur companies;;\r\n\r\n${EXCEL}`],
    ['Excel’s Unicode text', `\ufeff${EXCEL.replace(/;(?! Zwei)/g, '\t')}`, 'utf16le'],
    ['a code page that is named', EXCEL, 'latin1', 'windows-1252'],
    [
      'spaces after commas, and old line ends',
      CLEAN.replaceAll(',"', ', "').replaceAll('\n', '\r'),
    ],
    [
      'JSON',
      '\ufeff[{"Name":"Müller, Söhne KG","email":"dpo@mueller.example","address":"Weg 1\\nKöln\\nDeutschland","runs":["Eins","Zwei"],"web":null}]',
    ],
  ])('as %s is the same as a clean one', (_, ...file) => {
    expect(own(CLEAN)).toMatchObject([
      {
        slug: 'muller-sohne-kg',
        country: 'DE',
        brands: ['Eins', 'Zwei'],
        postalAddress: ['Weg 1', 'Köln', 'Deutschland'],
      },
    ]);
    expect(own(...file)).toEqual(own(CLEAN));
  });

  test.each([
    [[EXCEL, 'latin1'], 'Line 2 is not in UTF-8'],
    [
      ['name,email\nA,a@a.example\n\nB,b(at)b.example'],
      'Row 4: “b(at)b.example” is not one email address',
    ],
    [['name,email\nA, Inc.,a@a.example'], 'Row 2 has more cells'],
    [['name,email\n"A,a@a.example\nB,b@b.example'], 'Row 2 has a quotation mark'],
    [['name,email\nA,a@a.example\na,b@a.example'], 'Row 3: An earlier record has the same name'],
    [['name,email,country\nA,a@a.example,Germny'], '“Germny” is not a state'],
    [['name,web\nA,a.example'], 'no email address, web form or postal address'],
    [['A,a@a.example'], 'No header row'],
    [['[{"name":"A",}]'], 'not well-formed JSON'],
  ])('%j is refused whole', (file, text) => {
    expect(() => own(...file)).toThrow(
      expect.toSatisfy((error) => errorText(error).includes(text)),
    );
  });
});

test('the commands import, search and remove, and a failed import keeps the directory', async () => {
  const folder = tempFolder();
  const run = (...args) =>
    handback(['directory', ...args, '--json'], { HANDBACK_DATA_DIR: join(folder, 'data') });
  const file = (name, content) => (writeFileSync(join(folder, name), content), join(folder, name));
  const source = await serveHttp(() => new Response(archiveOf()));
  onTestFinished(source.close);

  expect(await run('search', 'acme')).toMatchObject({
    status: 2,
    json: { error: { code: 'directory-absent' } },
  });
  expect((await run('import', source.url)).json.imported).toBe(4);
  expect(
    (await run('import', file('own.csv', 'slug,name,email,fax\nacme,Acme Neu,neu@acme.example,1')))
      .json,
  ).toMatchObject({ total: 1, ignoredColumns: ['fax'] });
  expect((await run('import', file('cut.tar.gz', archiveOf().subarray(0, 300)))).status).toBe(2);
  expect(
    (await run('search', 'example')).json.map(({ email, webform }) => email ?? webform).sort(),
  ).toEqual([
    'dpo@nordlys.example',
    'https://help.chirp.example/privacy',
    'iod@zolw.example',
    'neu@acme.example',
  ]);
  expect(await run('search', 'rollerblitz')).toMatchObject({ status: 1, json: [] });
  await run('remove', 'acme');
  expect((await run('search', 'roller', 'blitz')).json).toMatchObject([
    { slug: 'acme', brand: 'Rollerblitz' },
  ]);
});

test('production refreshes weekly, and keeps what it has when the source fails or shrinks', async () => {
  let reply = archiveOf(RECORDS.slice(0, 3));
  let calls = 0;
  const source = await serveHttp(
    () => (calls++, reply ? new Response(reply) : new Response('', { status: 503 })),
  );
  onTestFinished(source.close);
  const world = await startWorld({ env: { HANDBACK_DIRECTORY_URL: source.url } });
  const get = (headers) =>
    world.instance.handle(new Request(`${ORIGIN}/directory.json`, { headers }));
  const after = async (time) => (
    await world.pass(time),
    [calls, (await (await get()).json()).companies.length]
  );

  expect(await after(0)).toEqual([1, 3]);
  const unchanged = { 'If-None-Match': (await get()).headers.get('ETag') };
  await world.restart();
  expect(await after(6 * DAY)).toEqual([1, 3]);
  reply = undefined;
  expect(await after(DAY)).toEqual([2, 3]);
  reply = archiveOf(RECORDS.slice(0, 1));
  expect(await after(6 * HOUR)).toEqual([3, 3]);
  expect((await get(unchanged)).status).toBe(304);
  reply = archiveOf();
  expect(await after(6 * HOUR)).toEqual([4, 4]);
  expect((await get(unchanged)).status).toBe(200);
});
