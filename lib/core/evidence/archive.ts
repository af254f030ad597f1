import {
  type FileEntry,
  type Reader,
  Uint8ArrayReader,
  Uint8ArrayWriter,
  ZipReader,
  ZipWriter,
} from '@zip.js/zip.js/lib/zip-core-native.js';
import { asBytes, type Bytes, concat } from '../bytes';
import { ensure, failingAs } from '../errors';
import { totalBytes } from '../delivery/manifest';
import { cleanLine } from '../text/line';

/** Limits on evidence files. A typical bundle has a few dozen files and a few hundred kilobytes. */
export const EVIDENCE_LIMITS = {
  fileBytes: 64_000_000,
  expandedBytes: 128_000_000,
  entries: 5000,
  depth: 3,
};

/**
 * The most manifest data that a bundle includes, which is enough for about 400,000 files. More
 * would leave no room for the rest of the evidence.
 */
export const MOST_MANIFEST_BYTES = 48_000_000;

export function ensureEvidenceSize(bytes: number): void {
  ensure(bytes <= EVIDENCE_LIMITS.fileBytes, 'evidence-too-large', {
    megabytes: EVIDENCE_LIMITS.fileBytes / 1e6,
  });
}

export async function writeArchive(files: Iterable<[string, Bytes]>, time: Date): Promise<Bytes> {
  const zip = new ZipWriter(new Uint8ArrayWriter(), {
    useWebWorkers: false,
    lastModDate: time,
    dataDescriptor: false,
  });
  for (const [path, content] of files) await zip.add(path, new Uint8ArrayReader(content));
  return asBytes(await zip.close());
}

/** Lists an archive's files by path, and refuses one that two programs could read differently. */
export function listArchive(
  source: Reader<unknown>,
  limit: number,
): Promise<Map<string, FileEntry>> {
  return failingAs('archive-damaged', async () => {
    const files = new Map<string, FileEntry>();
    let [count, stated] = [0, 0];
    const zip = new ZipReader(source, { useWebWorkers: false, filenameValidation: 'tolerant' });
    // The library keeps about 10 KB for each entry, so the limit also applies to the number of
    // entries that the archive declares.
    const onprogress = (_: number, total: number): undefined => {
      stated = total;
    };
    for await (const entry of zip.getEntriesGenerator({ onprogress })) {
      ensure(Math.max(++count, stated) <= limit, 'evidence-too-many-files', { limit });
      const path = cleanLine(entry.filename).slice(0, 100);
      ensure(!files.has(entry.filename), 'archive-duplicate', { path });
      if (!entry.directory) files.set(entry.filename, entry);
    }
    return files;
  });
}

/**
 * Extracts an entry, and throws if it exceeds its declared size. A caller can therefore enforce a
 * limit by checking the declared size.
 */
export function readArchived(entry: FileEntry): Promise<Bytes> {
  return failingAs('archive-damaged', async () => {
    const pieces: Uint8Array[] = [];
    let left = entry.uncompressedSize;
    const sink = new WritableStream<Uint8Array>({
      write(piece) {
        ensure((left -= piece.length) >= 0, 'archive-damaged');
        pieces.push(piece);
      },
    });
    await entry.getData(sink, {
      checkCrc32: true,
      checkOverlappingEntry: true,
      strictness: 'strict',
    });
    return concat(pieces);
  });
}

/**
 * Extracts all files of a bundle. It checks the limits on entries, depth and expanded size before
 * it inflates anything.
 */
export async function readArchive(bytes: Bytes): Promise<Map<string, Bytes>> {
  const { entries: limit, depth, expandedBytes } = EVIDENCE_LIMITS;
  const entries = await listArchive(new Uint8ArrayReader(bytes), limit);
  ensure(
    [...entries.keys()].every((path) => path.split('/').length <= depth),
    'evidence-too-deep',
    { limit: depth },
  );
  const sizes = Array.from(entries.values(), ({ uncompressedSize: size }) => ({ size }));
  ensure(totalBytes(sizes) <= expandedBytes, 'evidence-expands', {
    megabytes: expandedBytes / 1e6,
  });

  const files = new Map<string, Bytes>();
  for (const [path, entry] of entries) files.set(path, await readArchived(entry));
  return files;
}
