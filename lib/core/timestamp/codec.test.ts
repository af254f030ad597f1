import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { publicData } from '@/test/support/tools';
import { toHex } from '../bytes';
import { decodeProof, encodeProof } from './codec';
import { attestationsOf, extend, OP, op, stampOf } from './proof';
import { stampStatus } from './status';

const folder = publicData('timestamps');

describe.skipIf(!folder)('the reference client’s examples', () => {
  const examples = folder ? JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8')) : [];
  const bytesOf = ({ file }) => new Uint8Array(readFileSync(join(folder, file)));

  test.each(examples.filter(({ parses }) => parses))(
    '$file is read, and written back byte for byte',
    (example) => {
      const proof = decodeProof(bytesOf(example));
      expect(toHex(proof.root.message)).toBe(example.digest);
      expect(encodeProof(proof)).toEqual(bytesOf(example));
      const found = attestationsOf(proof.root).map(({ attestation: { uri, height, tag }, at }) =>
        uri
          ? `${uri} ${toHex(at.message)}`
          : tag
            ? toHex(tag)
            : `${height} ${toHex(at.message.toReversed())}`,
      );
      const expected = example.attestations.map(
        ({ uri, commitment, tag, height, merkleRootDisplay }) =>
          uri ? `${uri} ${commitment}` : (tag ?? `${height} ${merkleRootDisplay}`),
      );
      expect(found.sort()).toEqual(expected.sort());
    },
  );

  test.each(examples.filter(({ parses }) => !parses))('$file is refused', (example) => {
    expect(() => decodeProof(bytesOf(example))).toThrow('stamp-malformed');
  });
});

function sample() {
  const root = stampOf(new Uint8Array(createHash('sha256').digest()));
  extend(root, op(OP.append, Uint8Array.of(1, 2)), op(OP.sha256)).attestations.push({
    kind: 'pending',
    uri: 'https://calendar.example',
  });
  extend(root, op(OP.prepend, Uint8Array.of(3)), op(OP.sha256)).attestations.push({
    kind: 'bitcoin',
    height: 358_391,
  });
  return encodeProof({ hashTag: OP.sha256, root });
}

test('one Bitcoin and one pending attestation count as anchored', () => {
  expect(stampStatus(sample())).toEqual({ kind: 'anchored', height: 358_391 });
});

test('a proof that is cut short or runs on is refused', () => {
  const whole = sample();
  for (let length = 0; length < whole.length; length++)
    expect(() => decodeProof(whole.slice(0, length))).toThrow('stamp-malformed');
  expect(() => decodeProof(Uint8Array.of(...whole, 0))).toThrow('stamp-malformed');
});

test('a damaged proof is refused in one way, or reads as another proof', () => {
  const whole = sample();
  fc.assert(
    fc.property(fc.nat(whole.length - 1), fc.integer({ min: 1, max: 255 }), (at, mask) => {
      let outcome;
      try {
        outcome = toHex(encodeProof(decodeProof(whole.with(at, whole[at] ^ mask))));
      } catch (error) {
        return error.code === 'stamp-malformed';
      }
      return outcome !== toHex(whole);
    }),
    { numRuns: 1000 },
  );
});

test('a proof nested past the limit is refused', () => {
  const root = stampOf(new Uint8Array(32));
  extend(root, ...Array(300).fill(op(OP.sha256))).attestations.push({ kind: 'bitcoin', height: 1 });
  expect(() => decodeProof(encodeProof({ hashTag: OP.sha256, root }))).toThrow('stamp-malformed');
});

test('a short proof that describes much work is refused', () => {
  const root = stampOf(new Uint8Array(32));
  extend(
    root,
    ...Array(7).fill(op(OP.hexlify)),
    ...Array(100).fill(op(OP.reverse)),
  ).attestations.push({ kind: 'bitcoin', height: 1 });
  expect(() => decodeProof(encodeProof({ hashTag: OP.sha256, root }))).toThrow('stamp-malformed');
});
