import { type Bytes, fromHex, randomBytes } from '../bytes';
import { encodePath } from './codec';
import { apply, OP, op, type Op } from './proof';

export interface StampBatch {
  readonly root: Bytes;
  /** The start of each digest's `.ots` file. Appending the root's encoded stamp completes it. */
  readonly paths: readonly Bytes[];
}

interface Node {
  readonly message: Bytes;
  /** For each leaf below this node, the operations that lead from the leaf to here. */
  readonly trails: readonly Op[][];
}

function climb({ message, trails }: Node, step: Op): Node {
  const ops = [step, op(OP.sha256)];
  for (const trail of trails) trail.push(...ops);
  return { message: ops.reduce((from, next) => apply(next, from), message), trails };
}

/** Builds a Merkle tree over one or more digests, as OpenTimestamps' own client does. */
export function batchOf(digests: readonly string[]): StampBatch {
  const leaves = digests.map((digest) => ({ message: fromHex(digest), trail: new Array<Op>() }));
  // A nonce hides each digest from the calendars, and from whoever holds a neighbouring leaf's
  // proof.
  let level = leaves.map(({ message, trail }) =>
    climb({ message, trails: [trail] }, op(OP.append, randomBytes(16))),
  );
  while (level.length > 1)
    level = level.flatMap((left, i, nodes) => {
      const right = nodes[i + 1];
      if (i % 2 === 1) return [];
      if (!right) return left;
      const { message } = climb(left, op(OP.append, right.message));
      climb(right, op(OP.prepend, left.message));
      return { message, trails: [...left.trails, ...right.trails] };
    });
  const [top] = level;
  if (!top) throw new RangeError('A batch needs a digest');
  return {
    root: top.message,
    paths: leaves.map(({ message, trail }) => encodePath(message, trail)),
  };
}
