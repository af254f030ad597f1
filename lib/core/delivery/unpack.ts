import type { Bytes } from '../bytes';
import { ensure, HandbackError, isHandbackError } from '../errors';
import { type CaseKey, decryptWith } from '../keys/case-key';
import { sha256Bulk } from '../keys/hash';
import { type Manifest, type ManifestFile, totalBytes } from './manifest';

/** Fetches a segment's ciphertext, or nothing if it is not there. */
export type SegmentSource = (index: number) => Promise<Bytes | undefined>;

export interface OpenDelivery {
  readonly manifest: Manifest;
  readonly reader: (signal?: AbortSignal, extent?: Extent) => DeliveryReader;
}

/** `whole` says that the files will be read in order, so that fetching may run on past each one's end. */
export type Extent = 'file' | 'whole';

/** These are fetched and decrypted while the caller works on the one before. */
const AHEAD = 2;

/** Reads files out of a delivery. No byte leaves before its whole segment is authenticated. */
export class DeliveryReader {
  private readonly bytes: number;
  /** The segment in use, which neighbouring files share, and those ahead of it. */
  private readonly window = new Map<number, Promise<Bytes>>();

  constructor(
    private readonly manifest: Manifest,
    private readonly key: CaseKey,
    private readonly source: SegmentSource,
    private readonly extent: Extent = 'file',
  ) {
    this.bytes = totalBytes(manifest.files);
  }

  async *read({ offset, size }: ManifestFile): AsyncGenerator<Bytes> {
    const { segmentBytes } = this.manifest;
    for (let position = offset; position < offset + size;) {
      const index = Math.floor(position / segmentBytes);
      const end = this.extent === 'whole' ? this.bytes : offset + size;
      const plaintext = await this.slideTo(index, Math.ceil(end / segmentBytes));
      const start = index * segmentBytes;
      const piece = plaintext.subarray(position - start, offset + size - start);
      position += piece.length;
      yield piece;
    }
  }

  private slideTo(index: number, limit: number): Promise<Bytes> {
    for (const held of this.window.keys())
      if (held < index || held > index + AHEAD) this.window.delete(held);
    const opening = (at: number): Promise<Bytes> => {
      const known = this.window.get(at);
      if (known) return known;
      const plaintext = this.open(at);
      this.window.set(at, plaintext);
      // A failure is reported when its turn comes, by trying again.
      plaintext.catch(() => this.window.delete(at));
      return plaintext;
    };
    const wanted = opening(index);
    for (let at = index + 1; at <= index + AHEAD && at < limit; at++) void opening(at);
    return wanted;
  }

  private async open(index: number): Promise<Bytes> {
    const { segments, segmentBytes } = this.manifest;
    const details = { number: index + 1 };
    const ciphertext = await this.source(index);
    ensure(ciphertext, 'segment-missing', details);

    const hash = await sha256Bulk(ciphertext);
    if (hash !== segments[index]) {
      ensure(!segments.includes(hash), 'segment-misplaced', details);
      throw new HandbackError(await this.diagnose(ciphertext), details);
    }
    const plaintext = await decryptWith(this.key, ciphertext, 'segment-undecryptable', details);
    const expected = Math.min(segmentBytes, this.bytes - index * segmentBytes);
    ensure(plaintext.length === expected, 'segment-undecryptable', details);
    return plaintext;
  }

  /** The segment is refused already. This only tells damage from a sound message of another delivery. */
  private async diagnose(ciphertext: Bytes): Promise<'segment-foreign' | 'segment-altered'> {
    try {
      await decryptWith(this.key, ciphertext, 'segment-altered');
      return 'segment-foreign';
    } catch (error) {
      return isHandbackError(error, 'wrong-key') ? 'segment-foreign' : 'segment-altered';
    }
  }
}
