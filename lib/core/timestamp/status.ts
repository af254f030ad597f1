import type { Bytes } from '../bytes';
import { decodeProof } from './codec';
import { claimedHeight } from './proof';

/**
 * How far a stamp has come, according to the proof alone. Only a block header can confirm
 * `anchored`.
 */
export type StampStatus =
  { readonly kind: 'missing' | 'pending' } | { readonly kind: 'anchored'; readonly height: number };

export function stampStatus(proof: Bytes | undefined): StampStatus {
  if (!proof) return { kind: 'missing' };
  const height = claimedHeight(decodeProof(proof).root);
  return height === undefined ? { kind: 'pending' } : { kind: 'anchored', height };
}
