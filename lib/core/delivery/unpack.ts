import type { Bytes } from '../bytes';
import { ensure, HandbackError, isHandbackError } from '../errors';
import { type CaseKey, decryptWith } from '../keys/case-key';
import { sha256Bulk } from '../keys/hash';
import { type Manifest, type ManifestFile, totalBytes } from './manifest';

/** Fetches a segment's ciphertext, or nothing if it is not there. */
export type SegmentSource = (index: number) => Promise<Bytes | undefined>;

export interface OpenDelivery {
  readonly manifest: Manifest;
  readonly reader: (signal?: AbortSignal) => DeliveryReader;
}

/** Reads files out of a delivery. No byte leaves before its whole segment is authenticated. */
export class DeliveryReader {
  private readonly bytes: number;
  /** Neighbouring files share segments, so the last one opened is kept. */
  private last?: { readonly index: number; readonly plaintext: Bytes };

  constructor(
    private readonly manifest: Manifest,
    private readonly key: CaseKey,
    private readonly source: SegmentSource,
  ) {
    this.bytes = totalBytes(manifest.files);
  }

  async *read({ offset, size }: ManifestFile): AsyncGenerator<Bytes> {
    const { segmentBytes } = this.manifest;
    for (let position = offset; position < offset + size;) {
      const index = Math.floor(position / segmentBytes);
      const segment =
        this.last?.index === index ? this.last : { index, plaintext: await this.open(index) };
      this.last = segment;
      const start = index * segmentBytes;
      const piece = segment.plaintext.subarray(position - start, offset + size - start);
      position += piece.length;
      yield piece;
    }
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
