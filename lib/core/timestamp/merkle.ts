import { type Bytes, fromHex, randomBytes } from '../bytes';
import { encodePath } from './codec';
import { apply, OP, op, type Op } from './proof';

export interface StampBatch {
  readonly root: Bytes;
  /** For each digest, the start of its `.ots` file. The root's encoded stamp completes any of them. */
  readonly paths: readonly Bytes[];
}

interface Node {
  readonly message: Bytes;
  /** The operations so far, of each leaf below it. */
  readonly trails: readonly Op[][];
}

function climb({ message, trails }: Node, step: Op): Node {
  const ops = [step, op(OP.sha256)];
  for (const trail of trails) trail.push(...ops);
  return { message: ops.reduce((from, next) => apply(next, from), message), trails };
}

/** Joins one digest or more under one root, as OpenTimestamps' own client does. */
export function batchOf(digests: readonly string[]): StampBatch {
  const leaves = digests.map((digest) => ({ message: fromHex(digest), trail: new Array<Op>() }));
  // A nonce keeps each digest from the calendars, and from whoever has the proof beside it.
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
