import { BlockCache } from '../byte-cache';
import { ensure, type HandbackError, isHandbackError } from '../errors';
import { READING_LIMITS } from './limits';
import { ArchiveBudget, filesInArchive } from './readers/archive';
import { type ExportFile, extensionOf, type Read } from './readers/file';
import { open, type OpenedFile } from './readers/opened';

export type Fault = Pick<HandbackError, 'code' | 'details'>;

/**
 * Returns the fault if `error` says that something is wrong with a file. Rethrows any other error,
 * such as a lost connection, since that says nothing about the file.
 */
export function faultOf(error: unknown): Fault {
  const about = /^(archive-|xlsx-|xml-|json-|table-|record-too|nested-|file-(cut|encoding)|tags-)/;
  if (!isHandbackError(error) || !about.test(error.code)) throw error;
  return { code: error.code, details: error.details };
}

/** A file that is not a ZIP archive, or an archive that could not be listed fully (see `fault`). */
export interface Leaf extends ExportFile {
  readonly fault?: Fault;
}

/** Files that an operating system leaves in folders. They are skipped. */
const LITTER = /(^|\/)(__MACOSX\/|\._[^/]*$|\.DS_Store$|Thumbs\.db$|desktop\.ini$)/i;

const BLOCK_BYTES = 1024 * 1024;
const WORK_MS = 12;

/** A set of files whose ZIP archives appear as folders: `a.zip/b.csv` is a path like any other. */
export class Export {
  /** The files found so far, in order. The list is complete once `list` has returned true. */
  readonly files: Leaf[] = [];
  private readonly cache = new BlockCache(BLOCK_BYTES, 48);
  private readonly budget: ArchiveBudget;
  private readonly workbooks = new WeakSet<ExportFile>();
  private readonly paths = new Set<string>();
  private readonly walk: AsyncGenerator<Leaf>;
  private yieldedAt = Date.now();

  constructor(sources: readonly ExportFile[]) {
    this.budget = new ArchiveBudget(sources.reduce((sum, { size }) => sum + size, 0));
    this.walk = this.leavesOf(sources, '', 0);
  }

  /** Continues listing until `files` has `count` entries. Returns true if it reached the end. */
  async list(count = Infinity): Promise<boolean> {
    while (this.files.length < count) {
      const next = await this.walk.next();
      if (next.done) return true;
      this.files.push(next.value);
      await this.yieldIfBusy();
    }
    return false;
  }

  /**
   * Detects a file's format and prepares it for reading. Reads regularly yield to the event loop,
   * and throw `cancelled` at the next chunk once `signal` aborts.
   */
  open(file: ExportFile, { signal, encoding, onBytes }: OpenOptions = {}): Promise<OpenedFile> {
    const yieldIfBusy = (): Promise<void> => this.yieldIfBusy();
    const watched = (source: ExportFile): ExportFile => ({
      ...source,
      async *chunks() {
        let done = 0;
        for await (const chunk of source.chunks()) {
          await yieldIfBusy();
          ensure(!signal?.aborted, 'cancelled');
          onBytes?.(((done += chunk.length) / source.size) * file.size);
          yield chunk;
        }
      },
    });
    const partsOf = async (): Promise<Map<string, ExportFile>> => {
      // Charge a workbook to the archive budget only the first time that it is opened.
      const budget = this.workbooks.has(file) ? new ArchiveBudget(Infinity) : this.budget;
      const parts = new Map<string, ExportFile>();
      for await (const part of filesInArchive(this.randomly(file), file.size, budget))
        parts.set(part.path, watched(part));
      this.workbooks.add(file);
      return parts;
    };
    return open(watched(file), partsOf, encoding);
  }

  /** Returns a cached random-access reader for a file, even one that can only be streamed. */
  randomly({ read, size, chunks }: ExportFile): Read {
    if (!read) return this.cache.overStream(chunks);
    return this.cache.over((i) => read(i * BLOCK_BYTES, Math.min((i + 1) * BLOCK_BYTES, size)));
  }

  /** Yields to the event loop if `WORK_MS` have passed since the last time. */
  private async yieldIfBusy(): Promise<void> {
    if (Date.now() - this.yieldedAt < WORK_MS) return;
    await nextTask();
    this.yieldedAt = Date.now();
  }

  private async *leavesOf(
    sources: Iterable<ExportFile> | AsyncIterable<ExportFile>,
    folder: string,
    depth: number,
  ): AsyncGenerator<Leaf> {
    for await (const source of sources) {
      if (LITTER.test(source.path)) continue;
      const file = { ...source, path: this.unique(folder + source.path) };
      if (extensionOf(file.path) !== 'zip') {
        yield file;
        continue;
      }
      try {
        ensure(depth < READING_LIMITS.depth, 'archive-too-deep', { limit: READING_LIMITS.depth });
        const inner = filesInArchive(this.randomly(file), file.size, this.budget);
        yield* this.leavesOf(inner, `${file.path}/`, depth + 1);
      } catch (error) {
        yield { ...file, fault: faultOf(error) };
      }
    }
  }

  /** Numbers a path that is taken. An archive can hold a name twice, and both files must show. */
  private unique(wanted: string): string {
    const path = this.paths.has(wanted)
      ? wanted.replace(/(\.\w+)?$/, ` (${this.paths.size + 1})$1`)
      : wanted;
    if (this.paths.has(path)) return this.unique(path);
    this.paths.add(path);
    return path;
  }
}

export interface OpenOptions {
  readonly signal?: AbortSignal;
  readonly encoding?: string;
  /** Called with the number of the file's bytes that have been read so far. */
  readonly onBytes?: (bytes: number) => void;
}

/** Waits for the next task. It avoids `setTimeout`, which browsers delay by milliseconds. */
const nextTask = (): Promise<void> =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
