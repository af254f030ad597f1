import { type FileEntry, Reader, ZipReader } from '@zip.js/zip.js/lib/zip-core-native.js';
import CRC32 from 'crc-32';
import { inflateSync } from 'fflate';
import type { Bytes } from '../../bytes';
import { ensure, failingAs, HandbackError, isHandbackError } from '../../errors';
import { chunksOf } from '../../streams';
import { READING_LIMITS } from '../limits';
import { CHUNK_BYTES, type ExportFile, type Read } from './file';

/** Tracks how many more files and unpacked bytes the archives of one export may contain. */
export class ArchiveBudget {
  private entries: number = READING_LIMITS.entries;
  private bytes: number;

  constructor(openedBytes: number) {
    this.bytes = Math.max(openedBytes * READING_LIMITS.expansion, READING_LIMITS.expandedBytes);
  }

  /**
   * Charges one file by its declared size, before anything is unpacked, and throws if that exceeds
   * the budget. Reading the file later enforces that size.
   */
  take(size: number): void {
    ensure(this.entries > 0, 'archive-too-many', { limit: READING_LIMITS.entries });
    ensure(size <= this.bytes, 'archive-expands', { limit: READING_LIMITS.expansion });
    this.entries--;
    this.bytes -= size;
  }
}

class RangeReader extends Reader<Read> {
  constructor(
    private readonly range: Read,
    size: number,
  ) {
    super(range);
    this.size = size;
  }

  override async readUint8Array(start: number, length: number): Promise<Uint8Array> {
    return new Uint8Array(await this.range(start, Math.min(start + length, this.size)));
  }
}

/**
 * Yields the files of a ZIP archive as its directory is read. Paths are relative to the archive.
 */
export async function* filesInArchive(
  read: Read,
  size: number,
  budget: ArchiveBudget,
): AsyncGenerator<ExportFile> {
  const zip = new ZipReader(new RangeReader(read, size), {
    useWebWorkers: false,
    // The native DecompressionStream ignores backpressure: it takes all input, however slowly its
    // output is read.
    useCompressionStream: false,
    filenameValidation: 'tolerant',
  });
  const entries = zip.getEntriesGenerator();
  for (let packed = 0; ;) {
    const next = await failingAs('archive-damaged', () => entries.next());
    if (next.done) return;
    const file = next.value;
    budget.take(file.uncompressedSize);
    // If the compressed sizes add up to more than the archive's size, entries overlap.
    ensure(
      (packed += file.compressedSize) <= size && file.filename.length <= READING_LIMITS.path,
      'archive-damaged',
    );
    if (file.directory) continue;
    const path = file.filename.replaceAll('\\', '/').replace(/^(\.?\/)+/, '');
    yield { path, size: file.uncompressedSize, chunks: chunksFor(file, read) };
  }
}

/**
 * Chooses how to read an entry. zip.js keeps about 10 KB for each entry and sets up streams for
 * each read, so small files bypass it.
 */
function chunksFor(file: FileEntry, read: Read): ExportFile['chunks'] {
  const { offset, compressedSize, uncompressedSize, compressionMethod, crc32 } = file;
  const isSmall = Math.max(compressedSize, uncompressedSize) <= CHUNK_BYTES;
  return isSmall && !file.encrypted && [STORED, DEFLATED].includes(compressionMethod)
    ? smallContentOf.bind(undefined, read, {
        offset,
        compressedSize,
        uncompressedSize,
        compressionMethod,
        crc32,
      })
    : contentOf.bind(undefined, file);
}

const [STORED, DEFLATED] = [0, 8];
const LOCAL_HEADER = { signature: 0x04034b50, bytes: 30, nameLength: 26, extraLength: 28 };

type Placed = Pick<
  FileEntry,
  'offset' | 'compressedSize' | 'uncompressedSize' | 'compressionMethod' | 'crc32'
>;

async function* smallContentOf(read: Read, file: Placed): AsyncGenerator<Bytes> {
  const content = await failingAs('archive-damaged', async () => {
    const end = file.offset + LOCAL_HEADER.bytes;
    const header = new DataView(new Uint8Array(await read(file.offset, end)).buffer);
    ensure(header.getUint32(0, true) === LOCAL_HEADER.signature, 'archive-damaged');
    const start =
      end +
      header.getUint16(LOCAL_HEADER.nameLength, true) +
      header.getUint16(LOCAL_HEADER.extraLength, true);
    const packed = await read(start, start + file.compressedSize);
    if (file.compressionMethod === STORED || packed.length === 0) return new Uint8Array(packed);
    // Allow one extra byte, to detect an entry that is longer than it declares.
    return inflateSync(packed, { out: new Uint8Array(file.uncompressedSize + 1) });
  });
  ensure(
    content.length === file.uncompressedSize && CRC32.buf(content) >>> 0 === file.crc32,
    'archive-damaged',
  );
  if (content.length > 0) yield content;
}

async function* contentOf(file: FileEntry): AsyncGenerator<Bytes> {
  ensure(!file.encrypted, 'archive-encrypted');
  const { readable, writable } = new TransformStream<Bytes, Bytes>();
  const writing = file.getData(writable, { checkCrc32: true });
  writing.catch((error: unknown) => writable.abort(error)).catch(() => undefined);
  try {
    for await (const chunk of chunksOf(readable))
      for (let at = 0; at < chunk.length; at += CHUNK_BYTES)
        yield chunk.subarray(at, at + CHUNK_BYTES);
    await writing;
  } catch (cause) {
    if (isHandbackError(cause)) throw cause;
    const unsupported = cause instanceof Error && /compression method/i.test(cause.message);
    throw new HandbackError(unsupported ? 'archive-method' : 'archive-damaged', {}, { cause });
  }
}
