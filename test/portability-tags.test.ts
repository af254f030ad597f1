import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { selected } from '@/lib/core/inspect/view/selection';
import { portableOnly } from '@/lib/core/tags/portable';
import { readTags } from '@/lib/core/tags/sidecar';
import { rightsOf } from '@/lib/core/tags/tags';
import { explorerOf, exportOf, FITNESS, textsOf, workbook, zipOf } from './support/exports';
import { lacks } from './support/tools';

async function opened(files) {
  const exported = exportOf(files);
  await exported.list();
  return { exported, book: await readTags(exported.files) };
}

async function portable(files, reading = 'wide') {
  const { exported, book } = await opened(files);
  const { files: sources, leftOut } = await portableOnly(exported, book, reading);
  const { 'handback-tags.json': sidecar, ...sent } = await textsOf(sources);
  return {
    sent,
    sidecar,
    leftOut: leftOut.map(({ file, field, reason }) => `${field ?? file}: ${reason}`),
  };
}

const tagged = (files, ...tags) => ({
  ...files,
  'handback-tags.json': JSON.stringify({ v: 1, tags }),
});

describe('a fitness tracker', () => {
  test('the wide reading ports four kinds of data and the narrow two, and only the aggregate escapes access and erasure', async () => {
    const { book } = await opened(FITNESS);
    const data = {
      ...Object.fromEntries(
        ['age', 'weight', 'heartbeat', 'location', 'blood pressure'].map((field) => [
          field,
          book.of('fit/readings.csv', field),
        ]),
      ),
      list: book.of('fit/purchased-list.csv'),
      aggregate: book.of('fit/city-averages.json'),
    };
    const under = (right, reading) =>
      Object.keys(data).filter((name) => rightsOf(data[name], reading)[right]);
    expect(under('portability', 'wide')).toEqual(['age', 'weight', 'heartbeat', 'location']);
    expect(under('portability', 'narrow')).toEqual(['age', 'weight']);
    for (const reading of ['wide', 'narrow'])
      for (const right of ['access', 'erasure'])
        expect(under(right, reading)).toEqual([
          'age',
          'weight',
          'heartbeat',
          'location',
          'blood pressure',
          'list',
        ]);
  });

  test('only those columns are sent, with their tags and a list of the rest', async () => {
    const wide = await portable({ 'all.zip': zipOf(FITNESS) });
    expect(wide.sent).toEqual({
      'all/fit/readings.csv':
        'age,weight,heartbeat,location\r\n34,"61,5",72,Graz\r\n34,"61,2",140,Linz\r\n',
    });
    expect(wide.leftOut).toEqual([
      'blood pressure: inferred',
      'all.zip/fit/purchased-list.csv: third-party',
      'all.zip/fit/city-averages.json: not-personal',
    ]);
    const { book } = await opened({ ...wide.sent, 'handback-tags.json': wide.sidecar });
    expect(book.of('all/fit/readings.csv', 'location')).toEqual({
      type: 'location',
      source: 'observed',
      legalBasis: 'consent',
      identifiability: 'identified',
      mitigations: ['coarsened'],
    });
    expect(book.leftOut).toHaveLength(3);
    expect((await portable(FITNESS, 'narrow')).sent).toEqual({
      'fit/readings.csv': 'age,weight\r\n34,"61,5"\r\n34,"61,2"\r\n',
    });
  });
});

test.each([
  [{ source: 'provided', legalBasis: 'legal-obligation' }, [false, true, false, 'legal-basis']],
  [{ source: 'observed', legalBasis: 'legitimate-interests' }, [false, true, true, 'legal-basis']],
  [{ source: 'observed', identifiability: 'pseudonymous' }, [true, true, true, undefined]],
  [{ source: 'provided', identifiability: 'anonymous' }, [false, false, false, 'not-personal']],
  [{}, [false, true, true, 'untagged']],
])('the rights of %j', (tags, expected) =>
  expect(Object.values(rightsOf(tags, 'wide'))).toEqual(expected),
);

test('JSON loses a field at any depth, and keeps the rest as it was written', async () => {
  const json =
    '{"id":12345678901234567890,"risk":{"score":9},"none":[],"orders":[{"items":[{"name":"Ren\\u00c3\\u00a9","margin":0.4},{"margin":1}],"paid":1.50}]}';
  const tags = [
    { file: '*', source: 'provided' },
    { file: '*', field: 'risk', source: 'inferred' },
    { file: '*', field: 'Items.Margin', source: 'inferred' },
  ];
  expect(
    (await portable(tagged({ 'a.json': json, 'b.jsonl': '{"a":1,"risk":2}\n{"a":3}\n' }, ...tags)))
      .sent,
  ).toEqual({
    'a.json':
      '{"id":12345678901234567890,"none":[],"orders":[{"items":[{"name":"RenÃ©"}],"paid":1.50}]}\n',
    'b.jsonl': '{"a":1}\n{"a":3}\n',
  });
});

test('a title, a second column of the same name and what cannot be taken apart do not slip through', async () => {
  const files = {
    'a.csv': 'Risk class: D\n\nname,score,score\nErika,1,2\n',
    'b.xml': '<r><o><score>1</score><name/></o><o/></r>',
    'c.pdf': '%PDF-',
    'd.txt': 'x',
  };
  const { sent, leftOut } = await portable(
    tagged(files, ...['a.csv', 'b.xml', 'c.pdf'].map((file) => ({ file, source: 'provided' })), {
      file: '*',
      field: 'score',
      source: 'inferred',
    }),
  );
  expect(sent).toEqual({ 'a.csv': 'name\r\nErika\r\n', 'c.pdf': '%PDF-' });
  expect(leftOut).toEqual([
    'score: inferred',
    'score (2): inferred',
    'b.xml: inseparable',
    'd.txt: untagged',
  ]);
});

test.skipIf(lacks('python3-openpyxl'))('a workbook goes as a CSV for each sheet', async () => {
  const sidecar =
    '\ufeffFile;Field;Source;Legal basis\r\na.xlsx;;Provided;Contract\r\n;;;\r\na.xlsx;Rides.Score;inferred;\r\n';
  expect((await portable({ 'a.xlsx': workbook(), 'handback-tags.csv': sidecar })).sent).toEqual({
    'a - Rides.csv': 'Start,To,km\r\n2026-03-01 08:30:00,Köln & <Bonn>,0.3\r\n2026-04-02,,12\r\n',
    'a - Profile.csv': 'Name,Member\r\nErika,true\r\n',
  });
});

test.each([
  [[], 'tags-absent', ''],
  [
    [
      { file: 'a.csv', source: 'provided' },
      { file: 'a.csv', field: 'scroe', source: 'inferred' },
    ],
    'tags-unmatched',
    'scroe',
  ],
  [[{ file: 'b.csv', source: 'provided' }], 'tags-unmatched', 'b.csv'],
  [[{ file: 'a.csv', source: 'guessed' }], 'tags-invalid', 'entry 1: source is “guessed”'],
  [[{ file: 'a.csv', sorce: 'provided' }], 'tags-invalid', '“sorce”'],
  [[{ file: 'a.csv', source: 'inferred' }], 'nothing-portable', ''],
])('the tags %j are refused', async (tags, code, words) => {
  const error = await portable(tagged({ 'a.csv': 'name,score\nErika,1\n' }, ...tags)).catch(
    (thrown) => thrown,
  );
  expect([error.code, JSON.stringify(error.details)]).toEqual([
    code,
    expect.stringContaining(words),
  ]);
});

describe('nothing slips through', () => {
  const [provided, inferred] = [{ source: 'provided' }, { source: 'inferred' }];

  test('by a name that is part of another', async () => {
    const files = tagged(
      { 'a.json': '{"user":{"name":"E","risk":{"user_score":9}}}' },
      { file: '*', field: 'user', ...provided },
      { file: '*', field: 'risk', ...inferred },
    );
    expect((await portable(files)).sent).toEqual({ 'a.json': '{"user":{"name":"E"}}\n' });
  });

  test('in a file whose fields are not all seen', async () => {
    const files = {
      'a.csv': 'name,risk\nE,9\n',
      'a.csv.gz': gzipSync('name,risk\nE,9\n'),
      'a.xml': '<u><score>7</score><order><id>1</id></order><order><id>2</id></order></u>',
    };
    const { sent } = await portable(
      tagged(
        files,
        { file: 'a.csv*', ...provided },
        { file: 'a.csv*', field: 'risk', ...inferred },
        { file: 'a.xml', ...inferred },
        { file: 'a.xml', field: 'order', ...provided },
      ),
    );
    expect(sent).toEqual({ 'a.csv': 'name\r\nE\r\n' });
  });

  test('in a row with a cell too many', async () => {
    const files = tagged(
      { 'a.csv': 'name,city,risk\nBo,Graz,low\nAnn,Paris, TX,high\nCy,Linz,low\n' },
      { file: '*', ...provided },
      { file: '*', field: 'risk', ...inferred },
    );
    await expect(portable(files)).rejects.toMatchObject({ code: 'fields-doubtful' });
  });

  test('to a receiver, in the list of what was left out', async () => {
    const { exported, book } = await opened(FITNESS);
    const { files } = await portableOnly(exported, book, 'wide', true);
    expect(JSON.stringify(await textsOf(files))).not.toMatch(/blood|purchased|averages/);
  });

  test.each([
    ['a.json', '{"n":1,"emails":["b@x.example"]}', 'emails.value', '{"n":1}\n'],
    ['a.json', '{"n":1,"track":[[52,{"x":4}]]}', 'track.value', '{"n":1}\n'],
    ['a.json', '[{"n":1,"to":[{"x":4}]}]', 'to', '[{"n":1}]\n'],
    ['a.csv', 'price,price.currency\n1,EUR\n', 'price', 'price.currency\r\nEUR\r\n'],
  ])('from %s %s, when a person unticks %s', async (path, content, column, rest) => {
    const explorer = explorerOf({ [path]: content });
    const staged = (name) => explorer.stagePicks({ paths: {}, without: { [path]: [name] } });
    const [{ size }] = await staged(column);
    expect(Buffer.from(await explorer.readStaged(0, 0, size)).toString()).toBe(rest);
    await expect(staged('other')).rejects.toMatchObject({ code: 'fields-inseparable' });
  });
});

test.for([
  [
    'no header',
    '2025-01-02,7,secret\n2025-01-03,8,secret\n',
    '#3',
    '2025-01-02,7\r\n2025-01-03,8\r\n',
  ],
  [
    'a blank and a repeated heading',
    ',n,n,pin\n0,1,2,3\n1,4,5,6\n',
    'pin',
    ',n,n\r\n0,1,2\r\n1,4,5\r\n',
  ],
])(
  'a table with %s gains no made-up names when it is passed on without a column',
  async ([, csv, without, sent]) => {
    const { exported } = await opened({ 'a.csv': csv });
    const choice = { file: exported.files[0], keeps: (field) => field !== without };
    expect(await textsOf(await selected(exported, [choice]))).toEqual({ 'a.csv': sent });
  },
);
