import { asBytes, type Bytes, concat } from '../bytes';
import { ensure, failingAs } from '../errors';
import { encodeJson } from '../schema';
import { inOrder } from '../streams';
import { type ManifestFile, MAX_MANIFEST_BYTES, MAX_PATH_LENGTH, totalBytes } from './manifest';

/** A file to deliver, wherever it lives. */
export interface SourceFile {
  readonly path: string;
  readonly size: number;
  readonly mediaType: string;
  /** Changes whenever the content may have changed. A modification time is an example. */
  readonly version?: string | number;
  /** Reads a byte range. The caller owns the buffer, and may keep it or transfer it to a worker. */
  readonly read: (start: number, end: number) => Promise<Uint8Array>;
}

export interface DeliveryLimits {
  readonly deliveryBytes: number;
  readonly deliveryFiles: number;
}

export interface PlacedFile extends ManifestFile {
  readonly source: SourceFile;
}

/** In a browser each read is a call to another process, so small files are read concurrently. */
const READS_AHEAD = 15;

/**
 * Lays files end to end and gives each its offset. Throws if they exceed a limit, before any
 * content is read.
 */
export function placeFiles(sources: readonly SourceFile[], limits: DeliveryLimits): PlacedFile[] {
  ensure(sources.length > 0, 'no-files');
  ensure(sources.length <= limits.deliveryFiles, 'too-many-files', { limit: limits.deliveryFiles });
  ensureDeliverySize(totalBytes(sources), limits);
  let end = 0;
  const files = sources.map((source) => {
    const { path, size, mediaType } = source;
    ensure(path && path.length <= MAX_PATH_LENGTH, 'path-length', {
      path: path.slice(0, 80),
      limit: MAX_PATH_LENGTH,
    });
    end += size;
    return { path, size, offset: end - size, mediaType, source };
  });
  // The last 1% of the manifest is reserved for the segments' digests.
  ensure(listBytes(files) <= 0.99 * MAX_MANIFEST_BYTES, 'list-too-long');
  return files;
}

export const listed = ({ path, size, offset, mediaType }: ManifestFile): ManifestFile => ({
  path,
  size,
  offset,
  mediaType,
});

/** Measures the file list as JSON. It encodes in batches, so that no string gets too long. */
function listBytes(files: readonly ManifestFile[]): number {
  let bytes = 0;
  for (let at = 0; at < files.length; at += 10_000)
    bytes += encodeJson(files.slice(at, at + 10_000).map(listed)).length;
  return bytes;
}

export function ensureDeliverySize(bytes: number, { deliveryBytes }: DeliveryLimits): void {
  ensure(bytes <= deliveryBytes, 'delivery-too-large', {
    megabytes: Math.floor(deliveryBytes / 1e6),
  });
}

/**
 * Returns the files that have at least one byte from `start` up to `end`. It uses binary search,
 * since there can be a million files.
 */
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

/** Reads the bytes from `start` up to `end` of the files laid end to end. */
export async function readSpan(
  files: readonly PlacedFile[],
  start: number,
  end: number,
): Promise<Bytes> {
  const within = filesWithin(files, start, end);
  const read = async (index: number): Promise<Bytes> => {
    const { source, offset, size, path } = within[index] as PlacedFile;
    const [from, to] = [Math.max(start - offset, 0), Math.min(end - offset, size)];
    const bytes = await failingAs('file-unreadable', () => source.read(from, to), { path });
    ensure(bytes.length === to - from, 'file-unreadable', { path });
    return asBytes(bytes);
  };
  if (within.length === 1) return read(0);
  const pieces: Bytes[] = [];
  for await (const piece of inOrder(within.length, READS_AHEAD, read)) pieces.push(piece);
  return concat(pieces);
}
