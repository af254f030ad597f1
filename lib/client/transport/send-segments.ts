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

/**
 * The number of concurrent uploads: two are in transit while the server stores a third. More would
 * only share a slow connection, and all be lost when it drops.
 */
export const TRAVELLING = 3;

/**
 * Reads, encrypts and sends segments concurrently. A slow `send` holds up the reading, so memory
 * use stays bounded.
 */
export function sendSegments(
  indexes: readonly number[],
  { files, span, keys, cipher }: Packing,
  signal: AbortSignal | undefined,
  send: (index: number, segment: Segment) => Promise<void>,
): Promise<void> {
  const limitUploads = pLimit(TRAVELLING);
  return inParallel(indexes, cipher.lanes + TRAVELLING, async (index, failed) => {
    ensure(!signal?.aborted, 'cancelled');
    const segment = await cipher.sealSegment(keys, await readSpan(files, ...span(index)));
    await limitUploads(() => (failed() ? undefined : send(index, segment)));
  });
}
