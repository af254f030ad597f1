import { type FileEntry, Reader, ZipReader } from '@zip.js/zip.js/lib/zip-core-native.js';
import type { Bytes } from '../bytes';
import { ensure, failingAs, HandbackError, isHandbackError } from '../errors';
import { chunksOf } from '../streams';
import { CHUNK_BYTES, type Entry, type Read } from './entry';
import { LIMITS } from './limits';

/** What the archives of one export may still take. */
export class Allowance {
  private entries: number = LIMITS.entries;
  private bytes: number;

  constructor(openedBytes: number) {
    this.bytes = Math.max(openedBytes * LIMITS.expansion, LIMITS.expandedBytes);
  }

  /** By the stated size, before a byte is unpacked. The library holds each entry to that size. */
  take(size: number): void {
    ensure(this.entries > 0, 'archive-too-many', { limit: LIMITS.entries });
    ensure(size <= this.bytes, 'archive-expands', { limit: LIMITS.expansion });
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

/** The files of a ZIP archive, as its directory is read. Their paths are the archive's own. */
export async function* entriesOf(
  read: Read,
  size: number,
  allowance: Allowance,
): AsyncGenerator<Entry> {
  const zip = new ZipReader(new RangeReader(read, size), {
    useWebWorkers: false,
    // The platform's own inflater takes in all that it is given, however slowly it is read.
    useCompressionStream: false,
    filenameValidation: 'tolerant',
  });
  const entries = zip.getEntriesGenerator();
  for (;;) {
    const next = await failingAs('archive-damaged', () => entries.next());
    if (next.done) return;
    const file = next.value;
    allowance.take(file.uncompressedSize);
    if (file.directory) continue;
    const path = file.filename.replaceAll('\\', '/').replace(/^(\.?\/)+/, '');
    yield { path, size: file.uncompressedSize, chunks: () => contentOf(file) };
  }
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
