import { Package } from 'datapackage';
import fc from 'fast-check';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { withDataPackage } from '@/lib/core/delivery/data-package';
import { READING_LIMITS } from '@/lib/core/inspect/limits';
import { findingsOf } from '@/lib/core/inspect/report/overview';
import { findingText } from '@/lib/core/inspect/report/wording';
import { readDate } from '@/lib/core/inspect/tables/dates';
import { explorerOf, madeBy, workbook, zipOf } from './support/exports';
import { lacks, PYTHON, runOn } from './support/tools';

async function shown(explorer, path, view = {}, from = 0, count = 1000) {
  await explorer.tags();
  for (;;) {
    const page = await explorer.page(path, { mode: 'table', ...view }, from, count);
    const cells = page.lines.map((line) =>
      Array.from(page.columns ?? line.cells, (_, i) => line.cells[i] ?? ''),
    );
    if (page.state !== 'reading')
      return { ...page, cells, kinds: page.notes.map(({ kind }) => kind) };
  }
}
const view = (path, content, more) => shown(explorerOf({ [path]: content }), path, more);

async function reports(files) {
  const explorer = explorerOf(files);
  await explorer.survey();
  const paths = explorer.find('', Infinity).items.map(({ path }) => path);
  const all = await Promise.all(paths.map((path) => explorer.report(path)));
  return {
    all,
    byPath: Object.fromEntries(all.map((one) => [one.path, one])),
    ...(await explorer.progress()),
  };
}
const reportOn = async (path, content) => (await reports({ [path]: content })).all[0];

const inCodePage = (text, name) =>
  Buffer.from(
    runOn(
      { text },
      PYTHON,
      '-c',
      `print(open('text', encoding='utf8', newline='').read().encode('${name}').hex())`,
    ).trim(),
    'hex',
  );

describe('a table as companies write it', () => {
  const HEAD = ['Datum', 'Straße', 'Betrag'];
  const ROWS = [
    ['2026-01-31', 'Bäckerweg 1, Köln', '12,50'],
    ['2026-03-02', 'Rue de l’Été', '3,00 €'],
    ['2026-03-09', 'Der "lange" Weg\nHinterhaus', '-7,25'],
  ];
  const csv = (delimiter, newline = '\n', rows = [HEAD, ...ROWS]) =>
    Papa.unparse(rows, { delimiter, newline });
  const clean = csv(',');

  test.each([
    ['clean', () => clean, []],
    ['with a byte-order mark', () => `\ufeff${clean}`, []],
    ['in UTF-16', () => Buffer.from(`\ufeff${csv('\t', '\r\n')}`, 'utf16le'), []],
    ['in big-endian UTF-16 with no mark', () => Buffer.from(clean, 'utf16le').swap16(), []],
    ['in a Windows code page', () => inCodePage(csv(';'), 'cp1252'), ['code-page']],
    ['with semicolons and bare decimal commas', () => csv(';'), []],
    ['with Excel’s hint', () => `sep=;\r\n${csv(';', '\r\n')}`, []],
    ['with old Mac line ends', () => csv('|', '\r'), []],
    ['with mixed line ends', () => clean.replace('\n', '\r\n'), []],
    ['with spaces after its commas', () => clean.replaceAll(',"', ', "'), []],
    ['under a title', () => `Ihre Daten, Stand März\nKunde:;4711\n\n${csv(';')}`, ['title-rows']],
    ['under a padded title', () => `Export;;\n;;\n${csv(';')}\n;;\n`, ['title-rows']],
    [
      'under headings for groups of columns',
      () => `Wann;Wo und wie viel;\n${csv(';')}`,
      ['title-rows'],
    ],
    ['with empty rows', () => `\n${csv(',', '\n\n')}\n\n`, []],
    [
      'in a margin',
      () =>
        csv(
          ';',
          '\n',
          [HEAD, ...ROWS].map((row) => ['', ...row, '']),
        ),
      [],
    ],
    ['with its header repeated', () => csv(',', '\n', [HEAD, ROWS[0], HEAD, ROWS[1], ROWS[2]]), []],
  ])('%s', async (_, make, notes) => {
    const { columns, cells, kinds } = await view('orders.csv', make());
    expect({ columns, cells, kinds }).toEqual({ columns: HEAD, cells: ROWS, kinds: notes });
    expect(await reportOn('orders.csv', make())).toMatchObject({
      machineReadable: true,
      records: 3,
      dates: { first: '2026-01-31', last: '2026-03-09', months: { '2026-01': 1, '2026-03': 2 } },
    });
  });

  test('a code page is found also after a megabyte of ASCII, and the reader can name another', async () => {
    const late = `name,n\n${'plain,1\n'.repeat(140_000)}Müller,2\n`;
    expect((await view('a.csv', Buffer.from(late, 'latin1'), { query: 'muller' })).lines).toEqual([
      { number: 140_001, cells: ['Müller', '2'] },
    ]);
    const polish = inCodePage('imię,miasto\nŻaneta,Łódź\n', 'cp1250');
    expect((await view('a.csv', polish)).kinds).toEqual(['code-page']);
    expect((await view('a.csv', polish, { encoding: 'windows-1250' })).cells).toEqual([
      ['Żaneta', 'Łódź'],
    ]);
    const russian = 'имя,заметка\nЙордан,это был очень хороший день для прогулки по городу\n';
    expect((await view('a.csv', inCodePage(russian, 'cp1251'))).columns).toEqual([
      'имя',
      'заметка',
    ]);
  });

  test.each([
    ['2026-01-01,5\n2026-01-02,6\n', 'no-header', 2],
    ['item,sum\na,1\nTotal,1\n', 'odd-row', 2],
    ['item,mass\n,kg\na,1\nb,2\n', 'odd-row', 3],
    ['a,b\n1,2\n3,4,5\n', 'uneven-row', 2],
    ['day,n\n01/02/2026,1\n03/04/2026,2\n', 'date-order', 2],
    [Buffer.concat([Buffer.from('a,b\nä,ö\n'), Buffer.of(0xff, 44, 49)]), 'damaged-text', 2],
  ])('a doubt is named: %j', async (content, kind, records) => {
    expect(await reportOn('a.csv', content)).toMatchObject({ records, notes: [{ kind }] });
  });

  test('a byte-order mark before plain ASCII is no part of the first heading', async () => {
    expect(await view('a.csv', '\ufeffa,b\n1,2')).toMatchObject({ columns: ['a', 'b'], kinds: [] });
  });

  test('one column of decimal commas stays one, and one date settles the order of the others', async () => {
    expect((await view('a.csv', 'kg\n61,5\n61,2\n')).cells).toEqual([['61,5'], ['61,2']]);
    expect(await reportOn('a.csv', 'day,n\n01/02/2026,1\n03/14/2026,2\n')).toMatchObject({
      notes: [],
      dates: { first: '2026-01-02' },
    });
  });

  test('any cells come back, across the borders of chunks', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.string({ unit: fc.constantFrom(...'aé王😀,;" \n'), maxLength: 12 }), {
          minLength: 1,
          maxLength: 9,
        }),
        fc.constantFrom(',', ';', '\t'),
        async (words, delimiter) => {
          const rows = Array.from({ length: 6000 }, (_, i) => [
            String(i),
            `x${words[i % words.length]}x`,
            'padding-padding',
          ]);
          const text = Papa.unparse([['id', 'text', 'more'], ...rows], { delimiter });
          expect((await shown(explorerOf({ 'a.csv': text }), 'a.csv', {}, 0, 6000)).cells).toEqual(
            rows,
          );
        },
      ),
      { seed: 7, numRuns: 12 },
    ));

  test('saved as CSV, it keeps what looks like a formula as text', async () => {
    const explorer = explorerOf({
      'a.json': JSON.stringify([
        { '=head': '=1+1\n', n: -5 },
        { '=head': 'a;=2', late: '@SUM(A1)', n: '-1+cmd' },
      ]),
    });
    await explorer.tags();
    const pieces = [];
    for (
      let piece = await explorer.csv({ path: 'a.json', table: '' });
      piece;
      piece = await explorer.csv()
    )
      pieces.push(piece);
    expect(Buffer.concat(pieces).toString()).toBe(
      `\ufeff"'=head",n,late\r\n"'=1+1\n",-5,\r\n"a;'=2","'-1+cmd","'@SUM(A1)"\r\n`,
    );
  });
});

test.each([
  ['2026-03-05T10:00:00Z', '2026-03-05'],
  ['5.3.26 10:00', '2026-03-05'],
  ['Thu, 5 Mar 2026 10:00:00 +0100', '2026-03-05'],
  ['5. März 2026', '2026-03-05'],
  ['Mar 5, 2026, 10:00 AM', '2026-03-05'],
  ['Thu Mar 05 10:00:00 +0000 2026', '2026-03-05'],
  ['20260305T100000Z', '2026-03-05'],
  ['1772704800', undefined],
  ['10.1.12.7', undefined],
  ['2026-13-05', undefined],
])('the date %s', (cell, day) => expect(readDate(cell)?.[0]).toBe(day));

describe('other formats', () => {
  test('JSON has a table for each list, exact numbers, and its letters mended', async () => {
    const json =
      '{"me":{"name":"Ren\\u00c3\\u00a9e"},"orders":[{"id":12345678901234567890,"to":{"city":"Graz"},"items":[1,{"a":null}],"timestamp":1772704800},{"note":"Ã is a letter"}]}';
    expect(await view('a.json', json, { table: 'orders' })).toMatchObject({
      columns: ['id', 'to.city', 'items', 'timestamp', 'note'],
      cells: [
        ['12345678901234567890', 'Graz', '[1,{"a":null}]', '1772704800', ''],
        ['', '', '', '', 'Ã is a letter'],
      ],
      kinds: ['double-encoded'],
    });
    expect((await view('a.json', json, { table: '' })).cells).toEqual([['Renée']]);
    expect((await view('a.json', json, { mode: 'text' })).cells).toEqual([[json]]);
    expect(await reportOn('a.json', json)).toMatchObject({
      records: 2,
      dates: { first: '2026-03-05' },
    });
  });

  test('a tree opens, closes and is searched', async () => {
    const lines = async (path, content, more) =>
      (await view(path, content, { mode: 'tree', ...more })).lines.map(
        ({ depth, cells, open }) =>
          ' '.repeat(depth) + cells.filter(Boolean).join('=') + (open === false ? '…' : ''),
      );
    const json = '{"a":{"b":{"c":{"d":1}}},"e":[true]}';
    expect(await lines('a.json', json)).toEqual(['a', ' b', '  c…', 'e', ' 1=true']);
    expect(await lines('a.json', json, { toggled: [3, 5] })).toEqual([
      'a',
      ' b',
      '  c',
      '   d=1',
      'e…',
    ]);
    expect(await lines('a.json', json, { query: 'D' })).toEqual(['a › b › c › d=1']);
    const xml =
      '<!DOCTYPE r [<!ENTITY x SYSTEM "file:///etc/passwd">]><r id="1"><a>&x;&amp;</a><b/></r>';
    expect((await lines('a.xml', xml)).slice(-4)).toEqual(['r', ' @id=1', ' a=&x;&', ' b']);
  });

  test.each([
    [
      'a.jsonl',
      '{"at":"2026-03-05"}\r\n\r\n{"at":"2026-03-06","b":1}\r\n',
      'jsonl',
      2,
      ['at', 'b'],
    ],
    ['array.jsonl', '[{"date":46086}]', 'json', 1, ['date']],
    ['lines.json', '{"at":"2026-03-05"}\n{"at":"2026-03-06"}', 'jsonl', 2, ['at']],
    ['tweets.js', 'window.YTD.tweets.part0 = [{"t":{"at":"2026-03-05"}}]', 'json', 1, ['t.at']],
    ['a.txt', 'day\tn\n2026-03-05\t1\n', 'tsv', 1, ['day', 'n']],
    [
      'a.xml',
      '<?xml version="1.0"?><r><me>x</me><os><o id="1"><at>2026-03-05</at></o><o id="2"/></os></r>',
      'xml',
      2,
      ['id', 'at'],
    ],
    [
      'a.gpx',
      '<?xml version="1.0"?><gpx><wpt lat="1" lon="2"/><trk><trkseg><trkpt lat="3" lon="4"><time>2026-03-05T10:00:00Z</time></trkpt></trkseg></trk></gpx>',
      'gpx',
      2,
      ['lat', 'lon', 'time'],
    ],
    [
      'a.ics',
      'BEGIN:VCALENDAR\r\nBEGIN:VTIMEZONE\r\nDTSTART:19700101T000000\r\nEND:VTIMEZONE\r\nBEGIN:VEVENT\r\nSUMMARY:x\r\nDTSTART;VALUE=DATE:20260305\r\nBEGIN:VALARM\r\nACTION:y\r\nEND:VALARM\r\nEND:VEVENT\r\nEND:VCALENDAR',
      'icalendar',
      1,
      ['DTSTART', 'SUMMARY'],
    ],
    [
      'Inbox',
      'From a@b Thu Mar  5 10:00:00 2026\nDate: Thu, 5 Mar 2026 10:00:00 +0000\n\nFrom here on\n\nFrom - Fri Mar 06 10:00:00 2026\nSubject: x\n\nbody',
      'mbox',
      2,
      ['Date', 'From', 'To', 'Subject'],
    ],
  ])('%s is recognised and counted', async (path, content, format, records, columns) => {
    expect(await reportOn(path, content)).toMatchObject({
      format,
      records,
      columns,
      machineReadable: true,
      dates: { first: '2026-03-05' },
    });
  });

  test('contacts are unfolded and decoded', async () => {
    const cards =
      'BEGIN:VCARD\r\nVERSION:3.0\r\nFN:Erika Mus\r\n termann\\, Dr\r\nitem1.TEL:1\r\nTEL;TYPE=home:2\r\nEND:VCARD\r\nBEGIN:VCARD\r\nFN;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:Ren=C3=\r\n=A9e\r\nEND:VCARD\r\n';
    expect((await view('a.vcf', cards)).cells).toEqual([
      ['Erika Mustermann, Dr', '1\n2'],
      ['Renée', ''],
    ]);
  });

  test('of a page, only its words are shown', async () => {
    const html =
      '<html><style>p{}</style><script>alert(1)</script><h1>Hi &amp; <b>bye</b></h1><table><tr><td>a<td>b</table><img src="//x" alt="Me">';
    expect((await view('a.html', html, { mode: 'text' })).cells.flat()).toEqual([
      'Hi & bye',
      'a · b',
      '[Me]',
    ]);
  });

  test.skipIf(lacks('python3-openpyxl'))(
    'a workbook by openpyxl, also from inside an archive',
    async () => {
      const explorer = explorerOf({ 'a.zip': zipOf({ 'b.xlsx': workbook() }) });
      expect(await shown(explorer, 'a.zip/b.xlsx')).toMatchObject({
        columns: ['Start', 'To', 'km', 'Score'],
        cells: [
          ['2026-03-01 08:30:00', 'Köln & <Bonn>', '0.3', '7'],
          ['2026-04-02', '', '12', '9'],
        ],
      });
      expect((await shown(explorer, 'a.zip/b.xlsx', { table: 'Profile' })).cells).toEqual([
        ['Erika', 'true'],
      ]);
      expect((await explorer.report('a.zip/b.xlsx')).records).toBe(3);
    },
  );

  test.each([
    ['a.json', '[{"a":1},\n{"a" 2}]', 'json-damaged', { line: 2 }],
    ['a.json', '[{"a":1},{"a":', 'file-cut-short', {}],
    ['a.json', '['.repeat(READING_LIMITS.nesting + 1), 'nested-too-deep', {}],
    ['a.xml', '<a><b></a>', 'xml-damaged', { name: 'b' }],
    ['a.xml', '<a><b/>', 'file-cut-short', {}],
    ['a.csv', 'a,b\n1,2\n"3,4\n', 'table-quotes', { row: 3 }],
    ['a.xlsx', zipOf({ a: 'x' }), 'xlsx-damaged', {}],
    ['a.zip', 'PK\x03\x04 and no more', 'archive-damaged', {}],
  ])('a damaged %s says what is wrong (%#)', async (path, content, code, details) => {
    expect(await reportOn(path, content)).toMatchObject({
      machineReadable: false,
      fault: { code, details },
    });
  });

  test('a quote that is never closed is given up at the limit', async () => {
    expect(
      (await reportOn('a.csv', `a,b\n"${'x'.repeat(2.1 * READING_LIMITS.record)}`)).fault.code,
    ).toBe('record-too-long');
  });

  test('no damage to a file fails without a code', () => {
    const samples = {
      'a.csv': 'a;b\n"1";2026-01-01\n',
      'a.json': '{"a":[{"b":"c"},[1]],"d":null}',
      'a.xml': '<a x="1"><b>c</b><b/></a>',
      'a.vcf': 'BEGIN:VCARD\nFN;ENCODING=QUOTED-PRINTABLE:=C3\nEND:VCARD',
      'a.zip': zipOf({ 'b.csv': 'a,b\n1,2' }, { mtime: 1e12 }),
    };
    return fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...Object.keys(samples)),
        fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 }),
        async (path, edits) => {
          const bytes = Buffer.from(samples[path]);
          for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
          expect(await reports({ [path]: bytes })).toMatchObject({
            stage: 'done',
            failure: undefined,
          });
        },
      ),
      { seed: 11, numRuns: 400 },
    );
  });
});

describe('archives', () => {
  const ROWS = `id,text\n${Array.from({ length: 9000 }, (_, i) => `${i},row ${(i * 7919) % 5003}\n`).join('')}`;
  const python = (code) => madeBy({ 'a.csv': ROWS }, PYTHON, '-c', `import zipfile\n${code}`);

  test.skipIf(lacks('7z')).each([
    [
      'Deflate64',
      () => madeBy({ 'a.csv': ROWS }, '7z', 'a', '-mm=Deflate64', 'out.zip', 'a.csv'),
      'a.csv',
    ],
    [
      'ZIP64',
      () =>
        python(
          "zipfile.ZIP64_LIMIT = zipfile.ZIP_FILECOUNT_LIMIT = 0\nwith zipfile.ZipFile('out.zip', 'w', 8) as z: z.write('a.csv')",
        ),
      'a.csv',
    ],
    [
      'CP437 names',
      () =>
        Buffer.from(
          zipOf({ 'GrXYe.csv': ROWS }).toString('latin1').replaceAll('GrXYe', 'Gr\x81\xe1e'),
          'latin1',
        ),
      'Grüße.csv',
    ],
    [
      'a Mac’s litter',
      () => zipOf({ '__MACOSX/x/._a.csv': 'x', 'x/.DS_Store': 'x', 'x\\a.csv': ROWS }),
      'x/a.csv',
    ],
    ['another within', () => zipOf({ 'in.zip': zipOf({ 'a.csv': ROWS }) }), 'in.zip/a.csv'],
  ])('with %s', async (_, make, name) => {
    expect((await reports({ 'e.zip': make() })).all).toMatchObject([
      { path: `e.zip/${name}`, records: 9000 },
    ]);
  });

  test.skipIf(lacks('7z'))(
    'a password, an odd method and a wrong checksum are each named',
    async () => {
      const flipped = zipOf({ 'a.csv': ROWS }, { level: 0 });
      flipped[100] ^= 1;
      const by = (option) => madeBy({ 'a.csv': ROWS }, '7z', 'a', option, 'out.zip', 'a.csv');
      const { all } = await reports({
        '1.zip': by('-psecret'),
        '2.zip': by('-mm=PPMd'),
        '3.zip': flipped,
      });
      expect(all.map(({ fault }) => fault.code)).toEqual([
        'archive-encrypted',
        'archive-method',
        'archive-damaged',
      ]);
    },
  );

  test('depth and expansion are limited, also where a size is a lie', async () => {
    let deep = zipOf({ 'a.csv': 'a\n1' });
    for (let i = 0; i < READING_LIMITS.depth; i++) deep = zipOf({ 'in.zip': deep });
    const stating = (size) => {
      const zip = zipOf({ 'a.csv': ROWS });
      zip.writeUInt32LE(size, zip.lastIndexOf('PK\x01\x02') + 24);
      zip.writeUInt32LE(size, 22);
      return zip;
    };
    const { all } = await reports({
      'deep.zip': deep,
      'big.zip': stating(READING_LIMITS.expandedBytes + 1),
      'lie.zip': stating(100),
    });
    expect(all.map(({ fault }) => fault.code)).toEqual([
      'archive-too-deep',
      'archive-expands',
      'archive-damaged',
    ]);
  });
});

test('a long table is read only as far as it is shown, and can be scrolled back', async () => {
  let read = 0;
  const text = `id,text\n${Array.from({ length: 200_000 }, (_, i) => `${i + 1},some words\n`).join('')}`;
  const explorer = explorerOf({ 'a.csv': text }, (bytes) => (read += bytes));
  const ids = async (from) => (await shown(explorer, 'a.csv', {}, from, 2)).cells.map(([id]) => id);
  expect(await ids(0)).toEqual(['1', '2']);
  expect(read).toBeLessThan(text.length / 10);
  expect([await ids(199_999), await ids(5)]).toEqual([['200000'], ['6', '7']]);
});

test('the format check tells own uploads from scans, and names what seems missing', async () => {
  const png = Buffer.from('89504e470d0a1a0a', 'hex');
  const files = {
    'Bestellungen.csv': 'Nr;Tag\n1;1.2.2026\n',
    'statement.csv': '%PDF-1.7',
    'photos/IMG_1.png': png,
    'photos/Screenshot 1.png': png,
    'form.png': png,
    'uploads/cv.pdf': '%PDF-1.7',
    'notes.txt': 'Dear customer, here it is.\nKind regards, us\n',
  };
  const { byPath, overview } = await reports(files);
  expect(Object.values(byPath).map(({ standing }) => standing)).toEqual([
    'structured',
    'unstructured',
    'own-upload',
    'unstructured',
    'unstructured',
    'own-upload',
    'unstructured',
  ]);
  expect(
    findingsOf(overview, ['transactions', 'content', 'location']).map((one) => findingText(one)),
  ).toEqual([
    '4 files are not in a structured, machine-readable format: statement.csv, photos/Screenshot 1.png, form.png, notes.txt',
    'Nothing seems to cover this part of the request: Location data',
    expect.stringContaining('No file that explains'),
  ]);
  const tagged = await reports({
    'form.png': png,
    'a.gpx': '<gpx/>',
    'handback-tags.csv': 'File;Source\nform.png;Provided\n',
  });
  expect(findingsOf(tagged.overview, ['location'])).toEqual([]);
});

test.each([
  [
    ['Käufe 2026.csv', 'a/Käufe 2026.csv', '.hidden', 'a..b', 'datapackage.json'],
    'datapackage (2).json',
    3,
  ],
  [['~only'], 'datapackage.json', 1],
])('Frictionless’s own library accepts the descriptor of %j', async (paths, name, count) => {
  const last = [
    ...withDataPackage(
      paths.map((path) => ({ path, size: 1 })),
      '王芳 & Co',
    ),
  ].at(-1);
  const pieces = [];
  for await (const piece of last.chunks) pieces.push(piece);
  const json = Buffer.concat(pieces);
  expect([last.path, last.size]).toEqual([name, json.length]);
  expect((await Package.load(JSON.parse(json), { strict: true })).resources).toHaveLength(count);
});
