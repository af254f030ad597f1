import { ripemd160, sha1 } from '@noble/hashes/legacy.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import { asBytes, type Bytes, concat, toHex, utf8 } from '../bytes';
import { wellFormed } from './wire';

/**
 * A node in the tree of an OpenTimestamps proof. Each branch applies an operation to `message` to
 * get the next node's message. An attestation says that a node's message was recorded.
 */
export interface Stamp {
  readonly message: Bytes;
  readonly attestations: Attestation[];
  readonly branches: { readonly op: Op; readonly stamp: Stamp }[];
}

export interface Op {
  readonly tag: number;
  /** Empty, except for append and prepend. */
  readonly argument: Bytes;
}

export type Attestation =
  /** A calendar's promise to put the message into a block. It proves nothing yet. */
  | { readonly kind: 'pending'; readonly uri: string }
  /** A claim that the message is this block's Merkle root. Only its header can confirm that. */
  | { readonly kind: 'bitcoin'; readonly height: number }
  | { readonly kind: 'unknown'; readonly tag: Bytes; readonly payload: Bytes };

/** The content of an `.ots` file. The root's message is the stamped file's digest. */
export interface Proof {
  readonly hashTag: number;
  readonly root: Stamp;
}

export const OP = {
  sha1: 0x02,
  ripemd160: 0x03,
  sha256: 0x08,
  keccak256: 0x67,
  append: 0xf0,
  prepend: 0xf1,
  reverse: 0xf2,
  hexlify: 0xf3,
} as const;

export const MAX_OPERAND_BYTES = 4096;

export const HASH_OPERATIONS = new Map<
  number,
  { (data: Uint8Array): Uint8Array; outputLen: number }
>([
  [OP.sha1, sha1],
  [OP.ripemd160, ripemd160],
  [OP.sha256, sha256],
  [OP.keccak256, keccak_256],
]);

export const op = (tag: number, argument: Bytes = new Uint8Array()): Op => ({ tag, argument });

export const stampOf = (message: Bytes): Stamp => ({ message, attestations: [], branches: [] });

export function apply({ tag, argument }: Op, message: Bytes): Bytes {
  const result = ((): Uint8Array | undefined => {
    if (tag === OP.append) return concat([message, argument]);
    if (tag === OP.prepend) return concat([argument, message]);
    if (tag === OP.reverse) return message.toReversed();
    if (tag === OP.hexlify) return utf8(toHex(message));
    return HASH_OPERATIONS.get(tag)?.(message);
  })();
  wellFormed(result, 'it holds an unknown operation');
  wellFormed(result.length <= MAX_OPERAND_BYTES, 'a message is too long');
  return asBytes(result);
}

/** Follows `ops` from `stamp`, adding any missing branches, and returns the node they end at. */
export function extend(stamp: Stamp, ...ops: Op[]): Stamp {
  return ops.reduce((from, next) => {
    const same = ({ tag, argument }: Op): boolean =>
      tag === next.tag && toHex(argument) === toHex(next.argument);
    const known = from.branches.find((branch) => same(branch.op));
    if (known) return known.stamp;
    const added = stampOf(apply(next, from.message));
    from.branches.push({ op: next, stamp: added });
    return added;
  }, stamp);
}

/** Adds the attestations and branches of `source` to `target`. Both must have the same message. */
export function merge(target: Stamp, source: Stamp): void {
  const known = new Set(target.attestations.map((attestation) => JSON.stringify(attestation)));
  target.attestations.push(...source.attestations.filter((a) => !known.has(JSON.stringify(a))));
  for (const branch of source.branches) merge(extend(target, branch.op), branch.stamp);
}

export function attestationsOf(stamp: Stamp): { attestation: Attestation; at: Stamp }[] {
  return [
    ...stamp.attestations.map((attestation) => ({ attestation, at: stamp })),
    ...stamp.branches.flatMap((branch) => attestationsOf(branch.stamp)),
  ];
}

/** Returns the height of the earliest Bitcoin block that the proof names, without verifying it. */
export function claimedHeight(stamp: Stamp): number | undefined {
  const heights = attestationsOf(stamp).flatMap(({ attestation }) =>
    attestation.kind === 'bitcoin' ? attestation.height : [],
  );
  return heights.length > 0 ? Math.min(...heights) : undefined;
}
