import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { concat, toHex } from '@/lib/core/bytes';
import { sha256 } from '@/lib/core/keys/hash';
import { HOUR, SECOND } from '@/lib/core/time';
import { decodeProof, encodeStamp } from '@/lib/core/timestamp/codec';
import { batchOf } from '@/lib/core/timestamp/merkle';
import { attestationsOf, stampOf } from '@/lib/core/timestamp/proof';
import { stampStatus } from '@/lib/core/timestamp/status';
import { openInstance } from '@/lib/server/instance';
import { startWorld } from './support/world';

test('each digest of a batch leads to its root, and no proof shows another’s digest', () =>
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 70 }), (count) => {
      const digests = Array.from({ length: count }, (_, i) => sha256(String(i % 50)));
      const { root, paths } = batchOf(digests);
      const tip = { ...stampOf(root), attestations: [{ kind: 'bitcoin', height: 1 }] };
      for (const [i, path] of paths.entries()) {
        const proof = decodeProof(concat([path, encodeStamp(tip)]));
        expect([
          toHex(proof.root.message),
          toHex(attestationsOf(proof.root)[0].at.message),
        ]).toEqual([digests[i], toHex(root)]);
        expect(
          digests.filter((other) => other !== digests[i] && toHex(path).includes(other)),
        ).toEqual([]);
      }
    }),
    { numRuns: 20 },
  ));

test('a calendar sees one digest an interval, from all instances together, and one upgrade for each', async () => {
  const world = await startWorld({ env: { HANDBACK_STAMP_SECONDS: '60' } });
  const { config, log } = world.instance.context;
  const second = await openInstance(config, { now: world.now, elapsed: world.elapsed, log });
  onTestFinished(() => second.close());
  const pass = async (time) => {
    await Promise.all([world.pass(time), second.jobs.drain()]);
  };

  const first = await world.request();
  const cases = [first];
  for (let i = 0; i < 3; i++) {
    cases.push(await world.request({}, first.person));
    await pass(19 * SECOND);
  }
  expect(world.calendar.calls).toEqual(['POST']);
  await pass(3 * SECOND);
  await pass(2 * HOUR);
  expect(world.calendar.calls).toEqual(['POST', 'POST', 'GET', 'GET']);
  for (const sent of cases) {
    const { stamps } = await sent.record();
    expect(
      [...stamps].map(([digest, { ots }]) => [
        toHex(decodeProof(ots).root.message) === digest,
        stampStatus(ots).kind,
      ]),
    ).toEqual(Array(5).fill([true, 'anchored']));
  }
});
