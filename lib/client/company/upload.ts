import { randomBytes } from '@/lib/core/bytes';
import { type Cipher, localCipher } from '@/lib/core/delivery/cipher';
import {
  ciphertextDigest,
  type Manifest,
  SEGMENT_BYTES,
  segmentCount,
  totalBytes,
} from '@/lib/core/delivery/manifest';
import {
  filesWithin,
  listed,
  type PlacedFile,
  placeFiles,
  type SourceFile,
} from '@/lib/core/delivery/pack';
import type { Watcher } from '@/lib/core/delivery/watcher';
import { ensure, isHandbackError } from '@/lib/core/errors';
import { sealPart } from '@/lib/core/events/part';
import { derive } from '@/lib/core/keys/derive';
import { sha256Bulk } from '@/lib/core/keys/hash';
import { encodeJson } from '@/lib/core/schema';
import type { UploadPass } from '../transport/api';
import { retrying, unlessGone } from '../transport/retry';
import { sendSegments } from '../transport/send-segments';
import type { GivenAnswer, IncomingRequest } from './incoming-request';
import {
  type Bookmark,
  bookmark,
  choiceOf,
  type Journal,
  journalInMemory,
  segmentTag,
} from './upload-journal';

export interface UploadOptions {
  readonly segmentBytes?: number;
  readonly journal?: Journal;
  readonly cipher?: Cipher;
}

/**
 * A resumable upload of one delivery. After a failure, calling `run` again sends only the segments
 * that are missing or have changed. So does a new `Upload` that has the same journal and the same
 * file paths.
 */
export class Upload {
  private readonly files: PlacedFile[];
  private readonly bytes: number;
  private readonly choice: string;
  private readonly segmentBytes: number;
  private readonly journal: Journal;
  private readonly cipher: Cipher;
  /**
   * Whether the last `run` found that the delivery was already committed, and that the files have
   * changed since.
   */
  changedSince = false;

  constructor(
    private readonly incoming: IncomingRequest,
    sources: readonly SourceFile[],
    options: UploadOptions = {},
  ) {
    this.segmentBytes = options.segmentBytes ?? SEGMENT_BYTES;
    this.journal = options.journal ?? journalInMemory();
    this.cipher = options.cipher ?? localCipher;
    this.files = placeFiles(sources, incoming.instance.limits);
    this.bytes = totalBytes(this.files);
    this.choice = choiceOf(incoming.link, this.files);
  }

  /**
   * Uploads and commits the delivery. Until `forget` is called, this is safe to repeat, even after
   * it has succeeded. `seen` is explained at `IncomingRequest.prepareAnswer`.
   */
  async run(token: UploadPass, watcher: Watcher = {}, seen?: number): Promise<GivenAnswer> {
    const earlier = await this.bookmark();
    if (earlier?.bytes === this.bytes && earlier.segmentBytes === this.segmentBytes) {
      try {
        return await this.attempt(earlier, token, watcher, seen);
      } catch (error) {
        // Start again if the earlier upload has expired, or was committed with another list of
        // files.
        if (!isHandbackError(error, 'delivery-unknown', 'delivery-committed')) throw error;
      }
    }
    await this.discard(token);

    const { api, caseId } = this.incoming;
    const body = { bytes: this.bytes, segmentBytes: this.segmentBytes };
    const call = { case: caseId, token, signal: watcher.signal, body: { ...body, seen } };
    // If only the reply is lost, the retry opens a second upload, and the empty first one expires.
    const opened = await retrying(() => api.call('openDelivery', call));
    const fresh: Bookmark = { v: 1, ...opened, ...body, secret: randomBytes(32) };
    await this.journal.write(this.choice, bookmark.encode(fresh));
    return this.attempt(fresh, token, watcher, seen);
  }

  /** Removes from the server what was uploaded but not committed. */
  discard(token: UploadPass): Promise<void> {
    return discardUpload(this.incoming, token, this.journal, this.choice);
  }

  /**
   * Deletes the bookmark, so that the same files make a new delivery. Call it once the receipt is
   * saved.
   */
  forget(): Promise<void> {
    return this.journal.write(this.choice, undefined);
  }

  private async bookmark(): Promise<Bookmark | undefined> {
    return bookmark.safeParse(await this.journal.read(this.choice)).data;
  }

  private async attempt(
    mark: Bookmark,
    token: UploadPass,
    watcher: Watcher,
    seen?: number,
  ): Promise<GivenAnswer> {
    const { signal, onProgress } = watcher;
    const { api, caseId, link, deliveryKeys: keys } = this.incoming;
    const { bytes, segmentBytes } = this;
    const target = { case: caseId, delivery: mark.delivery, token, signal };
    const span = (index: number): [number, number] => [
      index * segmentBytes,
      Math.min((index + 1) * segmentBytes, bytes),
    ];
    const tagOf = (index: number, hash: string): string => {
      const sources = filesWithin(this.files, ...span(index));
      return segmentTag(
        mark,
        index,
        hash,
        sources.map(({ path, size, offset, source }) => [path, size, offset, source.version]),
      );
    };

    const held = await retrying(() => api.call('readUpload', target), watcher);
    const isOurs = ({ index, hash, tag }: (typeof held.segments)[number]): boolean =>
      tag === tagOf(index, hash);
    // For a committed delivery, take the server's hashes whatever their tags. The comparison with
    // the manifest's commitment below shows whether they are the right ones.
    this.changedSince = held.committed !== undefined && !held.segments.every(isOurs);
    const stored = new Map(
      held.segments
        .filter((segment) => held.committed ?? isOurs(segment))
        .map(({ index, hash }) => [index, hash]),
    );
    const indexes = Array.from({ length: segmentCount(bytes, segmentBytes) }, (_, index) => index);
    const missing = indexes.filter((index) => !stored.has(index));
    ensure(!held.committed || missing.length === 0, 'delivery-committed');

    const report = (): void => onProgress?.(Math.min(stored.size * segmentBytes, bytes), bytes);
    report();
    const packing = { files: this.files, span, keys, cipher: this.cipher };
    await sendSegments(missing, packing, signal, async (index, segment) => {
      const body = { ...segment, tag: tagOf(index, segment.hash) };
      const call = { ...target, index: String(index), body };
      await retrying(() => api.call('putSegment', call), watcher);
      stored.set(index, segment.hash);
      report();
    });

    // The salts are derived from the bookmark's secret, so that a receipt can still be made if the
    // reply to the commit was lost.
    const segments = indexes.map((index) => stored.get(index) ?? '');
    const json = encodeJson(this.manifest(mark.delivery, segments));
    const manifest = await sealPart(keys, json, derive(mark.secret, 'upload/manifest-salt'));
    if (held.committed) ensure(held.committed === manifest.commitment, 'delivery-committed');
    else {
      const body = { ciphertext: manifest.sealed, hash: await sha256Bulk(manifest.sealed) };
      await retrying(() => api.call('putManifest', { ...target, body }), watcher);
    }

    const body = {
      contactKey: link.contactKey,
      manifest: manifest.commitment,
      ciphertext: ciphertextDigest(segments),
      answererSalt: derive(mark.secret, 'upload/answerer-salt'),
      seen,
    };
    ensure(!signal?.aborted, 'cancelled');
    // The commit cannot be cancelled, because the officer must learn whether it succeeded.
    const committed = await retrying(() =>
      api.call('commitDelivery', { ...target, signal: undefined, body }),
    );
    return this.incoming.given(committed, token, body.answererSalt, {
      'manifest.json': manifest.opening,
    });
  }

  private manifest(delivery: string, segments: string[]): Manifest {
    const { incoming, segmentBytes } = this;
    return {
      v: 1,
      kind: 'segments',
      case: incoming.caseId,
      delivery,
      segmentBytes,
      segments,
      files: this.files.map(listed),
    };
  }
}

/** Removes the unfinished upload of one choice of files from the server, and from the journal. */
export async function discardUpload(
  { api, caseId }: IncomingRequest,
  token: UploadPass,
  journal: Journal,
  choice: string,
): Promise<void> {
  const delivery = bookmark.safeParse(await journal.read(choice)).data?.delivery;
  if (!delivery) return;
  await unlessGone(api.call('cancelDelivery', { case: caseId, delivery, token })).catch(
    (error: unknown) => {
      if (!isHandbackError(error, 'delivery-committed')) throw error;
    },
  );
  await journal.write(choice, undefined);
}
