import fc from 'fast-check';
import { expect, test } from 'vitest';
import { concat } from '../bytes';
import { newCaseKey } from '../keys/case-key';
import { totalBytes } from './manifest';
import { packSegment, placeFiles } from './pack';
import { DeliveryReader } from './unpack';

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
        segments.push(
          await packSegment(files, at, Math.min(at + segmentBytes, totalBytes(files)), [
            key.toPublic(),
          ]),
        );
      }
      const reader = new DeliveryReader(
        { files, segmentBytes, segments: segments.map(({ hash }) => hash) },
        key,
        async (i) => segments[i].ciphertext,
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
  await expect(packSegment(files, 0, 4, [key.toPublic()])).rejects.toMatchObject({
    code: 'file-unreadable',
    details: { path: 'a.csv' },
  });
});
