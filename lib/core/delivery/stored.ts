import type { Bytes } from '../bytes';
import { ensure } from '../errors';
import type { CaseKey } from '../keys/case-key';
import { sha256Bulk } from '../keys/hash';
import { inOrder } from '../streams';
import type { Manifest } from './manifest';
import type { Watcher } from './watcher';

/** A delivery that is still encrypted, on a server or in a saved copy, with its manifest checked. */
export interface StoredDelivery<Kind extends Manifest = Manifest> {
  readonly manifest: Kind;
  /** As its event gives them. */
  readonly bytes: number;
  readonly key: CaseKey;
  /** Gives nothing for a segment that is not there. */
  readonly segment: (index: number, watcher: Watcher) => Promise<Bytes | undefined>;
}

/** Every segment in order, each with the digest that the manifest gives it. */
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
