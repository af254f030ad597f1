import type { Bytes } from '../bytes';
import { ensure, HandbackError, isHandbackError } from '../errors';
import type { Cipher } from './cipher';
import type { ManifestFile, ManifestOf } from './manifest';
import type { StoredDelivery } from './stored';
import type { Watcher } from './watcher';

/**
 * How far a reader may prefetch. With `file`, it stops at the end of the current file. With
 * `whole`, the caller will read all files in order, so it may fetch beyond that.
 */
export type Extent = 'file' | 'whole';

/**
 * Reads files out of segments. It yields no byte until that byte's whole segment is authenticated.
 */
export class SegmentReader {
  /** The current segment, which neighbouring files may share, and those being prefetched. */
  private readonly window = new Map<number, Promise<Bytes>>();

  constructor(
    private readonly stored: StoredDelivery<ManifestOf<'segments'>>,
    private readonly cipher: Cipher,
    private readonly watcher: Watcher = {},
    private readonly extent: Extent = 'file',
  ) {}

  async *read({ offset, size }: ManifestFile): AsyncGenerator<Bytes> {
    const { segmentBytes } = this.stored.manifest;
    for (let position = offset; position < offset + size;) {
      const index = Math.floor(position / segmentBytes);
      const end = this.extent === 'whole' ? this.stored.bytes : offset + size;
      const plaintext = await this.slideTo(index, Math.ceil(end / segmentBytes));
      const start = index * segmentBytes;
      const piece = plaintext.subarray(position - start, offset + size - start);
      position += piece.length;
      yield piece;
    }
  }

  /**
   * Returns the plaintext of segment `index`, and prefetches the next segments below `limit`:
   * enough to keep each of the cipher's lanes busy while one more downloads. All others are
   * dropped.
   */
  private slideTo(index: number, limit: number): Promise<Bytes> {
    const last = index + this.cipher.lanes + 1;
    for (const held of this.window.keys())
      if (held < index || held > last) this.window.delete(held);
    const opening = (at: number): Promise<Bytes> => {
      const known = this.window.get(at);
      if (known) return known;
      const plaintext = this.open(at);
      this.window.set(at, plaintext);
      // Avoid an unhandled rejection. The error is thrown when the reader gets to this segment.
      plaintext.catch(() => undefined);
      return plaintext;
    };
    const wanted = opening(index);
    for (let at = index + 1; at <= last && at < limit; at++) void opening(at);
    return wanted;
  }

  private async open(index: number): Promise<Bytes> {
    const { manifest, bytes, key, segment } = this.stored;
    const { segments, segmentBytes } = manifest;
    const details = { number: index + 1 };
    const ciphertext = await segment(index, this.watcher);
    ensure(ciphertext, 'segment-missing', details);

    const plaintext = await this.cipher
      .openSegment(key, ciphertext, segments[index] ?? '')
      .catch((cause: unknown) => {
        if (!isHandbackError(cause)) throw cause;
        const moved = segments.includes(String(cause.details.hash));
        throw new HandbackError(moved ? 'segment-misplaced' : cause.code, details, { cause });
      });
    const expected = Math.min(segmentBytes, bytes - index * segmentBytes);
    ensure(plaintext.length === expected, 'segment-undecryptable', details);
    return plaintext;
  }
}
