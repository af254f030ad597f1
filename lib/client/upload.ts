import {
  ciphertextDigest,
  type Manifest,
  SEGMENT_BYTES,
  segmentCount,
  totalBytes,
} from '@/lib/core/delivery/manifest';
import {
  packSegment,
  type PlacedFile,
  placeFiles,
  type SourceFile,
} from '@/lib/core/delivery/pack';
import { ensure, isHandbackError } from '@/lib/core/errors';
import { newSalt, type SealedPart, sealPart } from '@/lib/core/events/part';
import { sha256Bulk } from '@/lib/core/keys/hash';
import { encodeJson } from '@/lib/core/schema';
import type { AnswerTicket } from './api';
import type { GivenAnswer, IncomingRequest } from './incoming-request';
import { retrying, unlessGone } from './retry';

export interface Watcher {
  readonly signal?: AbortSignal;
  readonly onProgress?: (doneBytes: number, totalBytes: number) => void;
}

/** One segment is encrypted while another travels. */
const IN_FLIGHT = 2;

/** One delivery on its way. After a failure, `run` goes on from where it stopped. */
export class Upload {
  private readonly files: PlacedFile[];
  private readonly bytes: number;
  private readonly answererSalt = newSalt();
  private readonly stored = new Map<number, string>();
  private delivery?: string;
  private manifest?: SealedPart;

  constructor(
    private readonly incoming: IncomingRequest,
    sources: readonly SourceFile[],
    private readonly segmentBytes = SEGMENT_BYTES,
  ) {
    this.files = placeFiles(sources, incoming.instance.limits);
    this.bytes = totalBytes(this.files);
  }

  async run(token: AnswerTicket, watcher: Watcher = {}): Promise<GivenAnswer> {
    try {
      return await this.attempt(token, watcher);
    } catch (error) {
      if (!isHandbackError(error, 'delivery-unknown')) throw error;
      // It was left unfinished for so long that the server removed it.
      this.stored.clear();
      this.delivery = this.manifest = undefined;
      return this.attempt(token, watcher);
    }
  }

  private async attempt(
    token: AnswerTicket,
    { signal, onProgress }: Watcher,
  ): Promise<GivenAnswer> {
    const { api, caseId, link, request } = this.incoming;
    const { bytes, segmentBytes } = this;
    this.delivery ??= (
      await api.call('openDelivery', { case: caseId, token, signal, body: { bytes, segmentBytes } })
    ).delivery;
    const target = { case: caseId, delivery: this.delivery, token, signal };

    const indexes = Array.from({ length: segmentCount(bytes, segmentBytes) }, (_, index) => index);
    const report = (): void =>
      onProgress?.(Math.min(this.stored.size * segmentBytes, bytes), bytes);
    report();
    await inParallel(
      indexes.filter((index) => !this.stored.has(index)),
      async (index) => {
        const start = index * segmentBytes;
        const body = await packSegment(
          this.files,
          start,
          Math.min(start + segmentBytes, bytes),
          request.recipients,
        );
        await retrying(() => api.call('putSegment', { ...target, index: String(index), body }));
        this.stored.set(index, body.hash);
        report();
      },
    );

    const segments = indexes.map((index) => this.stored.get(index) ?? '');
    if (!this.manifest) {
      const files = this.files.map(({ path, size, offset, mediaType }) => ({
        path,
        size,
        offset,
        mediaType,
      }));
      const manifest: Manifest = {
        v: 1,
        kind: 'segments',
        case: caseId,
        delivery: target.delivery,
        segmentBytes,
        segments,
        files,
      };
      const part = await sealPart(request.recipients, encodeJson(manifest));
      const body = { ciphertext: part.sealed, hash: await sha256Bulk(part.sealed) };
      await retrying(() => api.call('putManifest', { ...target, body }));
      this.manifest = part;
    }

    const { answererSalt, manifest } = this;
    const body = {
      contactKey: link.contactKey,
      manifest: manifest.commitment,
      ciphertext: ciphertextDigest(segments),
      answererSalt,
    };
    ensure(!signal?.aborted, 'cancelled');
    // From here on it cannot be cancelled: the officer must learn whether it went through.
    const committed = await retrying(() =>
      api.call('commitDelivery', { ...target, signal: undefined, body }),
    );
    return this.incoming.given(committed, answererSalt, { 'manifest.json': manifest.opening });
  }

  /** Removes from the server what was uploaded but not committed. */
  async discard(token: AnswerTicket): Promise<void> {
    const { api, caseId } = this.incoming;
    if (this.delivery)
      await unlessGone(
        api.call('cancelDelivery', { case: caseId, delivery: this.delivery, token }),
      );
  }
}

/** Stops taking items at the first failure, and reports it once nothing is in flight any more. */
async function inParallel<T>(items: readonly T[], work: (item: T) => Promise<void>): Promise<void> {
  const queue = items.values();
  const failures: unknown[] = [];
  const lane = async (): Promise<void> => {
    for (const item of queue) {
      if (failures.length > 0) return;
      await work(item).catch((error: unknown) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: IN_FLIGHT }, lane));
  if (failures.length > 0) throw failures[0];
}
