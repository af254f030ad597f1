import type { Bytes } from '../bytes';
import { ensure } from '../errors';
import type { CaseKey } from '../keys/case-key';
import { sha256Bulk } from '../keys/hash';
import { inOrder } from '../streams';
import type { Manifest } from './manifest';
import type { Watcher } from './watcher';

/** A delivery that is still encrypted, on a server or in a saved copy. Its manifest is verified. */
export interface StoredDelivery<Kind extends Manifest = Manifest> {
  readonly manifest: Kind;
  /** The delivery's size, as stated in its event. */
  readonly bytes: number;
  readonly key: CaseKey;
  /** Fetches a segment's ciphertext. Returns undefined if the segment is missing. */
  readonly segment: (index: number, watcher: Watcher) => Promise<Bytes | undefined>;
}

/** Yields every segment's ciphertext in order, after checking it against the manifest's digest. */
export async function* checkedSegments(
  { manifest: { segments, segmentBytes }, bytes, segment }: StoredDelivery,
  watcher: Watcher,
): AsyncGenerator<Bytes> {
  const fetch = async (index: number): Promise<Bytes> => {
    const details = { number: index + 1 };
    const ciphertext = await segment(index, watcher);
    ensure(ciphertext, 'segment-missing', details);
    ensure((await sha256Bulk(ciphertext)) === segments[index], 'segment-altered', details);
    return ciphertext;
  };
  let done = 0;
  watcher.onProgress?.(done, bytes);
  for await (const ciphertext of inOrder(segments.length, 1, fetch)) {
    ensure(!watcher.signal?.aborted, 'cancelled');
    yield ciphertext;
    done += segmentBytes;
    watcher.onProgress?.(Math.min(done, bytes), bytes);
  }
}
