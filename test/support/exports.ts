import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { Explorer } from '@/lib/client/shared/explorer';
import { Export } from '@/lib/core/inspect/export';
import { exportFileOf } from '@/lib/core/inspect/readers/file';
import { PYTHON, tempFolder, writeFolder } from './tools';

const bytesOf = (files) =>
  Object.entries(files).map(([path, content]) => [path, Buffer.from(content)]);

export const zipOf = (files, options) =>
  Buffer.from(zipSync(Object.fromEntries(bytesOf(files)), options));

/** A ZIP of `count` empty files. Python makes it, as `fflate` cannot write that many entries. */
export const manyEntries = (count) =>
  madeBy(
    {},
    PYTHON,
    '-c',
    `import zipfile\nwith zipfile.ZipFile('out.zip', 'w') as z:\n for i in range(${count}): z.writestr(str(i), '')`,
  );

export const exportOf = (files) =>
  new Export(
    bytesOf(files).map(([path, bytes]) =>
      exportFileOf({
        path,
        size: bytes.length,
        read: async (start, end) => bytes.subarray(start, end),
      }),
    ),
  );

export function explorerOf(files, onRead = () => {}) {
  const all = bytesOf(files);
  return new Explorer(
    all.map(([path, { length: size }]) => ({ path, size })),
    async (i, start, end) => (onRead(end - start), all[i][1].subarray(start, end)),
  );
}

export const textsOf = async (sources) =>
  Object.fromEntries(
    await Promise.all(
      sources.map(async ({ path, size, read }) => [
        path,
        Buffer.from(await read(0, size)).toString(),
      ]),
    ),
  );

/** Runs a command in a temporary folder that holds `files`, and returns the `out.zip` it writes. */
export function madeBy(files, command, ...args) {
  const cwd = tempFolder();
  writeFolder(cwd, files);
  execFileSync(command, args, { cwd });
  const made = readFileSync(join(cwd, 'out.zip'));
  rmSync(cwd, { recursive: true });
  return made;
}

export const workbook = () =>
  madeBy(
    {},
    PYTHON,
    '-c',
    `import openpyxl, datetime
book = openpyxl.Workbook()
rides = book.active
rides.title = 'Rides'
rides['B1'] = 'Your rides'
for row in [[], [None, 'Start', 'To', 'km', 'Score'], [None, datetime.datetime(2026, 3, 1, 8, 30), 'Köln & <Bonn>', 0.1 + 0.2, 7], [], [None, datetime.date(2026, 4, 2), None, 12, 9]]:
    rides.append(row)
profile = book.create_sheet('Profile')
profile.append(['Name', 'Member'])
profile.append(['Erika', True])
book.save('out.zip')`,
  );

/** A fitness tracker's export, with its tags. */
export const FITNESS = {
  'fit/readings.csv':
    'age;weight;heartbeat;location;blood pressure\n34;61,5;72;Graz;118/76\n34;61,2;140;Linz;131/84\n',
  'fit/purchased-list.csv': 'segment,broker\nmarathon-hopeful,Example Data Ltd\n',
  'fit/city-averages.json': '[{"city":"Graz","meanSteps":8123}]',
  'fit/handback-tags.json': JSON.stringify({
    v: 1,
    tags: [
      { file: '*', legalBasis: 'consent', identifiability: 'identified' },
      { file: 'readings.csv', type: 'devices', source: 'observed' },
      { file: 'readings.csv', field: 'age', source: 'provided', identifier: 'indirect' },
      { file: 'readings.csv', field: 'weight', source: 'provided' },
      { file: 'readings.csv', field: 'location', type: 'location', mitigations: ['coarsened'] },
      { file: 'readings.csv', field: 'blood pressure', source: 'inferred' },
      { file: 'purchased-list.csv', source: 'third-party', legalBasis: 'legitimate-interests' },
      { file: 'city-averages.json', source: 'inferred', identifiability: 'aggregate' },
    ],
  }),
};
