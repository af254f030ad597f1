import { closeSync, openSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { Uint8ArrayReader } from '@zip.js/zip.js';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { lacks, PYTHON, runOn, tempFolder } from '@/test/support/tools';
import { concat } from '../bytes';
import { listArchive, readArchived } from '../evidence/archive';
import { zipped } from './zip-writer';

const DATE = new Date(2027, 2, 5, 9, 30, 12);
const content = (path, chunks) => ({
  path,
  size: chunks.reduce((total, { length }) => total + length, 0),
  chunks,
});
const python = (files, code, ...args) =>
  runOn(files, PYTHON, '-c', `import sys, zipfile\n${code}`, ...args).trim();

test('files in any chunks come back from a strict reader', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(fc.uint8Array(), { maxLength: 3 }), { maxLength: 4 }),
      async (files) => {
        const zip = await buffer(
          zipped(
            files.map((chunks, i) => content(`旅行/${i}`, chunks)),
            DATE,
          ),
        );
        const entries = await listArchive(new Uint8ArrayReader(new Uint8Array(zip)), 10);
        expect([...entries.keys()]).toEqual(files.map((_, i) => `旅行/${i}`));
        for (const [i, entry] of [...entries.values()].entries()) {
          expect(await readArchived(entry)).toEqual(concat(files[i]));
          expect(entry.lastModDate).toEqual(DATE);
        }
      },
    ),
    { numRuns: 30 },
  ));

test('a file that ends early leaves no archive that opens', async () => {
  const short = { path: 'a', size: 2, chunks: [Uint8Array.of(1)] };
  await expect(buffer(zipped([short], DATE))).rejects.toThrow('save-failed');
});

test.skipIf(lacks('unzip', 'python3-zipfile'))(
  'unzip and Python count more than 65,535 files',
  async () => {
    const files = Array.from({ length: 70_000 }, (_, i) => content(`é/${i}`, [Uint8Array.of(i)]));
    const chunks = [];
    for await (const chunk of zipped(files, DATE)) chunks.push(chunk);
    const zip = { 'a.zip': concat(chunks) };
    expect(runOn(zip, 'sh', '-c', 'unzip -tq a.zip && unzip -Zt a.zip')).toContain('70000 files');
    expect(
      python(zip, `z = zipfile.ZipFile('a.zip'); print(len(z.namelist()), z.read('é/69999'))`),
    ).toBe("70000 b'o'");
  },
);

test.skipIf(lacks('unzip', 'python3-zipfile'))(
  'they find a file of more than 4 GiB, and one behind it',
  async () => {
    const folder = tempFolder();
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const zeros = new Uint8Array(2 ** 24);
    const files = [content('big', Array(257).fill(zeros)), content('after', [Buffer.from('here')])];
    // Skip the zeros to make a sparse file, which takes no disk space.
    const path = join(folder, 'a.zip');
    const descriptor = openSync(path, 'w');
    let at = 0;
    for await (const chunk of zipped(files, DATE)) {
      if (chunk !== zeros) writeSync(descriptor, chunk, 0, chunk.length, at);
      at += chunk.length;
    }
    closeSync(descriptor);
    expect(runOn({}, 'unzip', '-p', path, 'after')).toBe('here');
    expect(runOn({}, 'unzip', '-l', path)).toMatch(/4311744512 +2027-03-05 09:30 +big/);
    expect(
      python(
        {},
        `z = zipfile.ZipFile(sys.argv[1]); print(z.open('big').read(2), z.read('after'))`,
        path,
      ),
    ).toBe("b'\\x00\\x00' b'here'");
  },
);
