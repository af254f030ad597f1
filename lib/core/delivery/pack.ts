import { type Bytes } from '../bytes';
import { ensure, failingAs } from '../errors';
import { encryptTo, type RecipientKey } from '../keys/case-key';
import { sha256Bulk } from '../keys/hash';
import { type ManifestFile, MAX_PATH_LENGTH, totalBytes } from './manifest';

/** A file to deliver, wherever it lives. */
export interface SourceFile {
  readonly path: string;
  readonly size: number;
  readonly mediaType: string;
  /** Differs whenever the content may, as a modification time does. */
  readonly version?: string | number;
  read(start: number, end: number): Promise<Uint8Array>;
}

export interface DeliveryLimits {
  readonly deliveryBytes: number;
  readonly deliveryFiles: number;
}

export interface PlacedFile extends ManifestFile {
  readonly source: SourceFile;
}

export interface Segment {
  readonly ciphertext: Bytes;
  readonly hash: string;
}

/** Lays files end to end. Refuses what is over a limit before a byte is read. */
export function placeFiles(sources: readonly SourceFile[], limits: DeliveryLimits): PlacedFile[] {
  ensure(sources.length > 0, 'no-files');
  ensure(sources.length <= limits.deliveryFiles, 'too-many-files', { limit: limits.deliveryFiles });
  ensureDeliverySize(totalBytes(sources), limits);
  let end = 0;
  return sources.map((source) => {
    const { path, size, mediaType } = source;
    ensure(path && path.length <= MAX_PATH_LENGTH, 'path-length', {
      path: path.slice(0, 80),
      limit: MAX_PATH_LENGTH,
    });
    end += size;
    return { path, size, offset: end - size, mediaType, source };
  });
}

export function ensureDeliverySize(bytes: number, { deliveryBytes }: DeliveryLimits): void {
  ensure(bytes <= deliveryBytes, 'delivery-too-large', {
    megabytes: Math.floor(deliveryBytes / 1e6),
  });
}

/** Those that have a byte from `start` up to `end`. By bisection, since there can be a million. */
export function filesWithin(
  files: readonly PlacedFile[],
  start: number,
  end: number,
): PlacedFile[] {
  const firstWhere = (holds: (file: PlacedFile) => boolean): number => {
    let [low, high] = [0, files.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (holds(files[middle] as PlacedFile)) high = middle;
      else low = middle + 1;
    }
    return low;
  };
  const first = firstWhere(({ offset, size }) => offset + size > start);
  return files
    .slice(
      first,
      firstWhere(({ offset }) => offset >= end),
    )
    .filter(({ size }) => size > 0);
}

/** Encrypts the bytes from `start` up to `end` of the files laid end to end. */
export async function packSegment(
  files: readonly PlacedFile[],
  start: number,
  end: number,
  keys: readonly RecipientKey[],
): Promise<Segment> {
  const plaintext = new Uint8Array(end - start);
  for (const { source, offset, size, path } of filesWithin(files, start, end)) {
    const from = Math.max(start, offset);
    const to = Math.min(end, offset + size);
    const bytes = await failingAs(
      'file-unreadable',
      () => source.read(from - offset, to - offset),
      { path },
    );
    ensure(bytes.length === to - from, 'file-unreadable', { path });
    plaintext.set(bytes, from - start);
  }
  const ciphertext = await encryptTo(keys, plaintext);
  return { ciphertext, hash: await sha256Bulk(ciphertext) };
}
