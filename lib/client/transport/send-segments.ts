import pLimit from 'p-limit';
import type { Cipher, Segment } from '@/lib/core/delivery/cipher';
import { type PlacedFile, readSpan } from '@/lib/core/delivery/pack';
import { ensure } from '@/lib/core/errors';
import type { RecipientKey } from '@/lib/core/keys/case-key';
import { inParallel } from './parallel';

export interface Packing {
  readonly files: readonly PlacedFile[];
  /** Where a segment starts and ends. */
  readonly span: (index: number) => [number, number];
  readonly keys: readonly RecipientKey[];
  readonly cipher: Cipher;
}

/** Two travel while the server stores a third. More would only share a slow line, and be cut together. */
export const TRAVELLING = 3;

/** Reads, encrypts and sends at once. A slow `send` holds up the reading, so memory stays level. */
export function sendSegments(
  indexes: readonly number[],
  { files, span, keys, cipher }: Packing,
  signal: AbortSignal | undefined,
  send: (index: number, segment: Segment) => Promise<void>,
): Promise<void> {
  const onTheLine = pLimit(TRAVELLING);
  return inParallel(indexes, cipher.lanes + TRAVELLING, async (index, failed) => {
    ensure(!signal?.aborted, 'cancelled');
    const segment = await cipher.sealSegment(keys, await readSpan(files, ...span(index)));
    await onTheLine(() => (failed() ? undefined : send(index, segment)));
  });
}
