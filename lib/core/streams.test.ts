import fc from 'fast-check';
import { expect, test } from 'vitest';
import { concat } from './bytes';
import { chunksOf, inBlocks, inOrder, streamOf } from './streams';

async function all(items) {
  const found = [];
  for await (const item of items) found.push(item);
  return found;
}

test('blocks hold the same bytes, and only the last is short', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.uint8Array()),
      fc.integer({ min: 1, max: 9 }),
      async (chunks, size) => {
        const blocks = await all(inBlocks(chunksOf(streamOf(chunks)), size));
        expect(concat(blocks)).toEqual(concat(chunks));
        expect(blocks).toHaveLength(Math.ceil(concat(chunks).length / size));
        expect(blocks.slice(0, -1).filter(({ length }) => length !== size)).toEqual([]);
      },
    ),
  ));

test('work runs only so far ahead, and a failure waits for its turn', async () => {
  const started = [];
  const results = inOrder(9, 2, async (index) => {
    started.push(index);
    if (index === 2) throw new Error('third');
    return index;
  });
  expect([(await results.next()).value, started]).toEqual([0, [0, 1, 2]]);
  expect((await results.next()).value).toBe(1);
  await expect(results.next()).rejects.toThrow('third');
});
