import { posix, win32 } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { safePaths } from './safe-paths';

test.each([
  [
    ['a/b.csv', 'φωτο/旅行.txt', '.env'],
    ['a/b.csv', 'φωτο/旅行.txt', '.env'],
  ],
  [
    ['../../etc/passwd', '/abs', '..\\..\\win.ini', 'C:\\boot', '..'],
    ['etc/passwd', 'abs', 'win.ini', 'C_/boot', '_'],
  ],
  [
    ['a.txt', 'A.TXT', 'a.txt'],
    ['a.txt', 'A (2).TXT', 'a (3).txt'],
  ],
  [
    ['x', 'x/y', 'x/z'],
    ['x', 'x (2)/y', 'x (2)/z'],
  ],
  [
    ['NUL.txt', 'dot.', 'photo\u202egnp.exe', '.\u200b./up'],
    ['_NUL.txt', 'dot_', 'photognp.exe', '._/up'],
  ],
])('%j is saved as %j', (paths, saved) => {
  expect(safePaths(paths)).toEqual(saved);
});

test('every path stays below the folder, on any system, and none lands on another', () => {
  const unit = fc.constantFrom(
    '/',
    '\\',
    '..',
    '.',
    'a',
    'A',
    ' ',
    ':',
    '\0',
    '\u200b',
    'con',
    'é',
    'e\u0301',
    'x'.repeat(200),
  );
  fc.assert(
    fc.property(fc.array(fc.string({ unit })), (paths) => {
      const saved = safePaths(paths);
      expect(new Set(saved.map((path) => path.toLowerCase().normalize())).size).toBe(paths.length);
      for (const path of saved) {
        expect(posix.resolve('/t', path)).toBe(`/t/${path}`);
        expect(win32.resolve('C:\\t', path)).toBe(`C:\\t\\${path.replaceAll('/', '\\')}`);
        expect(
          Math.max(...path.split('/').map((name) => Buffer.byteLength(name))),
        ).toBeLessThanOrEqual(255);
      }
    }),
    { numRuns: 500 },
  );
});

test('a path of hundreds of folders is cut to a depth that a disk can hold', () => {
  const [path] = safePaths([`${'a/'.repeat(66)}x.txt`]);
  expect(path).toBe(`${'a/'.repeat(64)}a_a_x.txt`);
});
