import fc from 'fast-check';
import { expect, test } from 'vitest';
import { concat } from '../bytes';
import { newCaseKey } from '../keys/case-key';
import { localCipher } from './cipher';
import { totalBytes } from './manifest';
import { placeFiles, readSpan } from './pack';
import { SegmentReader } from './segment-reader';

const key = await newCaseKey(new Date());
const LIMITS = { deliveryBytes: 1000, deliveryFiles: 10 };
const sourceOf = (bytes, i) => ({
  path: `${i}`,
  size: bytes.length,
  mediaType: '',
  read: async (start, end) => bytes.slice(start, end),
});

test('files of any sizes come back whole across segment borders, in any order', async () => {
  const contents = fc.array(fc.uint8Array({ maxLength: 24 }), { minLength: 1, maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(contents, fc.integer({ min: 7, max: 16 }), async (originals, segmentBytes) => {
      const files = placeFiles(originals.map(sourceOf), LIMITS);
      const segments = [];
      for (let at = 0; at < totalBytes(files); at += segmentBytes) {
        const plaintext = await readSpan(files, at, Math.min(at + segmentBytes, totalBytes(files)));
        segments.push(await localCipher.sealSegment([key.toPublic()], plaintext));
      }
      const manifest = { files, segmentBytes, segments: segments.map(({ hash }) => hash) };
      const segment = async (i) => segments[i].ciphertext;
      const reader = new SegmentReader(
        { manifest, bytes: totalBytes(files), key, segment },
        localCipher,
      );
      for (const file of files.toReversed()) {
        const pieces = [];
        for await (const piece of reader.read(file)) pieces.push(piece);
        expect(concat(pieces)).toEqual(originals[file.path]);
      }
    }),
    { numRuns: 20 },
  );
});

test('a file that shrank after it was chosen is named', async () => {
  const files = placeFiles([{ ...sourceOf(new Uint8Array(3), 'a.csv'), size: 4 }], LIMITS);
  await expect(readSpan(files, 0, 4)).rejects.toMatchObject({
    code: 'file-unreadable',
    details: { path: 'a.csv' },
  });
});

test('a list of names that no reader could take is refused before anything is read', () => {
  const sources = Array(250_000).fill(sourceOf(new Uint8Array(), 'n'.repeat(1000)));
  expect(() => placeFiles(sources, { ...LIMITS, deliveryFiles: 1e6 })).toThrow('list-too-long');
});
