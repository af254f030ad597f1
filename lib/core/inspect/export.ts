import { BlockCache } from '../byte-cache';
import { ensure, type HandbackError, isHandbackError } from '../errors';
import { READING_LIMITS } from './limits';
import { ArchiveBudget, filesInArchive } from './readers/archive';
import { type ExportFile, extensionOf, type Read } from './readers/file';
import { open, type OpenedFile } from './readers/opened';

export type Fault = Pick<HandbackError, 'code' | 'details'>;

/** What is wrong with a file. Anything else, such as a lost connection, is no finding about it. */
export function faultOf(error: unknown): Fault {
  const about = /^(archive-|xlsx-|xml-|json-|table-|record-too|nested-|file-(cut|encoding)|tags-)/;
  if (!isHandbackError(error) || !about.test(error.code)) throw error;
  return { code: error.code, details: error.details };
}

/** A file that holds no others, or an archive that could not be opened to its end. */
export interface Leaf extends ExportFile {
  readonly fault?: Fault;
}

/** What an operating system leaves in a folder. */
const LITTER = /(^|\/)(__MACOSX\/|\._[^/]*$|\.DS_Store$|Thumbs\.db$|desktop\.ini$)/i;

const BLOCK_BYTES = 1024 * 1024;
const WORK_MS = 12;

/** Some files, with their ZIP archives opened in place: `a.zip/b.csv` is a path like any other. */
export class Export {
  /** In the order found. It grows until `list` has ended. */
  readonly files: Leaf[] = [];
  private readonly cache = new BlockCache(BLOCK_BYTES, 48);
  private readonly allowance: ArchiveBudget;
  private readonly workbooks = new WeakSet<ExportFile>();
  private readonly paths = new Set<string>();
  private readonly walk: AsyncGenerator<Leaf>;
  private rested = Date.now();

  constructor(sources: readonly ExportFile[]) {
    this.allowance = new ArchiveBudget(sources.reduce((sum, { size }) => sum + size, 0));
    this.walk = this.leavesOf(sources, '', 0);
  }

  /** Lists on, to the end or until there are `count` files. Says whether that was all. */
  async list(count = Infinity): Promise<boolean> {
    while (this.files.length < count) {
      const next = await this.walk.next();
      if (next.done) return true;
      this.files.push(next.value);
      await this.rest();
    }
    return false;
  }

  /** Long work ends at its next chunk once `signal` aborts, and lets other work have its turn. */
  open(file: ExportFile, { signal, encoding, onBytes }: OpenOptions = {}): Promise<OpenedFile> {
    const rest = (): Promise<void> => this.rest();
    const watched = (entry: ExportFile): ExportFile => ({
      ...entry,
      async *chunks() {
        let done = 0;
        for await (const chunk of entry.chunks()) {
          await rest();
          ensure(!signal?.aborted, 'cancelled');
          onBytes?.(((done += chunk.length) / entry.size) * file.size);
          yield chunk;
        }
      },
    });
    const partsOf = async (): Promise<Map<string, ExportFile>> => {
      // A workbook is charged once, however often it is looked at.
      const allowance = this.workbooks.has(file) ? new ArchiveBudget(Infinity) : this.allowance;
      const parts = new Map<string, ExportFile>();
      for await (const part of filesInArchive(this.randomly(file), file.size, allowance))
        parts.set(part.path, watched(part));
      this.workbooks.add(file);
      return parts;
    };
    return open(watched(file), partsOf, encoding);
  }

  /** Reads anywhere in a file, also in one that can only be read from its start. */
  randomly({ read, size, chunks }: ExportFile): Read {
    if (!read) return this.cache.overStream(chunks);
    return this.cache.over((i) => read(i * BLOCK_BYTES, Math.min((i + 1) * BLOCK_BYTES, size)));
  }

  private async rest(): Promise<void> {
    if (Date.now() - this.rested < WORK_MS) return;
    await nextTask();
    this.rested = Date.now();
  }

  private async *leavesOf(
    entries: Iterable<ExportFile> | AsyncIterable<ExportFile>,
    folder: string,
    depth: number,
  ): AsyncGenerator<Leaf> {
    for await (const entry of entries) {
      if (LITTER.test(entry.path)) continue;
      const file = { ...entry, path: this.unique(folder + entry.path) };
      if (extensionOf(file.path) !== 'zip') {
        yield file;
        continue;
      }
      try {
        ensure(depth < READING_LIMITS.depth, 'archive-too-deep', { limit: READING_LIMITS.depth });
        const inner = filesInArchive(this.randomly(file), file.size, this.allowance);
        yield* this.leavesOf(inner, `${file.path}/`, depth + 1);
      } catch (error) {
        yield { ...file, fault: faultOf(error) };
      }
    }
  }

  /** An archive can hold one name twice, and neither file may hide the other. */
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
  /** How much of the file has been read. */
  readonly onBytes?: (bytes: number) => void;
}

/** Not a timer, which browsers hold back for milliseconds. */
const nextTask = (): Promise<void> =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
