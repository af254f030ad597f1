import type { SourceFile } from '@/lib/core/delivery/pack';
import { ensure, isHandbackError } from '@/lib/core/errors';
import { Export, type Fault, faultOf, type Leaf } from '@/lib/core/inspect/export';
import { exportFileOf } from '@/lib/core/inspect/readers/file';
import type { FileFormat } from '@/lib/core/inspect/readers/format';
import { type FileReport, reportOn } from '@/lib/core/inspect/report/file-report';
import { addTo, emptyOverview, type Overview } from '@/lib/core/inspect/report/overview';
import { Folders, type TreeItem } from '@/lib/core/inspect/view/folders';
import { modesOf, type View } from '@/lib/core/inspect/view/lines';
import { type Page, Pager } from '@/lib/core/inspect/view/pager';
import { fieldsLeftOut, isPicked, type Picks } from '@/lib/core/inspect/view/picks';
import { pictureAddress } from '@/lib/core/inspect/view/picture';
import { canLeaveOutFields, type Keeps, tableAsCsv } from '@/lib/core/inspect/view/selection';
import type { Category } from '@/lib/core/request/terms';
import { isSidecar, type LeftOut, TagBook } from '@/lib/core/tags/book';
import { withTags } from '@/lib/core/tags/portable';
import { readTags } from '@/lib/core/tags/sidecar';
import type { TagEntry } from '@/lib/core/tags/tags';

export type Listed = Pick<SourceFile, 'path' | 'size'>;
export type ReadSource = (index: number, start: number, end: number) => Promise<Uint8Array>;

export interface ReadingProgress {
  /**
   * `listed` means that all files are known, and that `survey` has not yet been asked to read them.
   */
  readonly stage: 'listing' | 'listed' | 'reading' | 'done';
  readonly files: number;
  readonly bytes: number;
  readonly readBytes: number;
  readonly overview: Overview;
  /** The error that stopped the work. If reading failed, calling `survey` again resumes it. */
  readonly failure?: Fault;
}

export interface TagsFound {
  readonly entries: readonly TagEntry[];
  readonly leftOut: readonly LeftOut[];
  readonly fault?: Fault;
}

export interface FileDetails {
  readonly size: number;
  readonly format: FileFormat;
  readonly modes: View['mode'][];
  readonly separable: boolean;
}

/** The number of files that are listed before the explorer answers its first call. */
const FIRST_FILES = 200;
/** The report on a file above this size is cached, so that the file is read only once. */
const CACHE_ABOVE_BYTES = 1_000_000;

/**
 * Answers all of a viewer's queries about an export. The arguments and results of its methods can
 * be passed to and from a worker.
 */
export class Explorer {
  private readonly exported: Export;
  private readonly folders = new Folders();
  private readonly byPath = new Map<string, Leaf>();
  private readonly reports = new Map<string, Promise<FileReport>>();
  private readonly categories = new Map<string, readonly Category[]>();
  private readonly encodings = new Map<string, string>();
  private readonly overview = emptyOverview();
  private readonly started: Promise<boolean>;
  private readonly tagged: Promise<{ book: TagBook; fault?: Fault }>;
  private state: Pick<ReadingProgress, 'stage' | 'bytes' | 'failure'> = {
    stage: 'listing',
    bytes: 0,
  };
  private bytesOfCurrentFile = 0;
  private surveying?: Promise<void>;
  private pager?: { key: string; pager: Promise<Pager>; stop: AbortController };
  private saving?: AsyncGenerator<Uint8Array>;
  private staged: SourceFile[] = [];

  constructor(files: readonly Listed[], read: ReadSource) {
    this.exported = new Export(
      files.map((file, i) => exportFileOf({ ...file, read: (start, end) => read(i, start, end) })),
    );
    this.started = this.listMore(FIRST_FILES);
    this.tagged = this.listAll();
    this.tagged.catch((error: unknown) => this.fail(error));
  }

  private async listMore(count: number): Promise<boolean> {
    const all = await this.exported.list(this.byPath.size + count);
    for (const file of this.exported.files.slice(this.byPath.size)) {
      this.byPath.set(file.path, file);
      this.folders.add(file);
      this.state = { ...this.state, bytes: this.state.bytes + file.size };
    }
    return all;
  }

  private async listAll(): Promise<{ book: TagBook; fault?: Fault }> {
    for (let all = await this.started; !all;) all = await this.listMore(5 * FIRST_FILES);
    const tags = await readTags(this.exported.files).then(
      (book) => ({ book }),
      (error: unknown) => ({ book: new TagBook(), fault: faultOf(error) }),
    );
    this.state = { ...this.state, stage: this.surveying ? 'reading' : 'listed' };
    return tags;
  }

  private fail(error: unknown): void {
    const { code, details } = isHandbackError(error)
      ? error
      : ({ code: 'unexpected', details: {} } as const);
    this.state = { ...this.state, failure: { code, details } };
  }

  async progress(): Promise<ReadingProgress> {
    await this.started;
    const { overview } = this;
    return {
      ...this.state,
      overview,
      files: this.byPath.size,
      readBytes: overview.bytes + this.bytesOfCurrentFile,
    };
  }

  /**
   * Reads every file to build the overview. It never rejects, because `progress` reports any
   * failure.
   */
  survey(): Promise<void> {
    const work = async (): Promise<void> => {
      await this.tagged;
      this.state = { ...this.state, stage: 'reading', failure: undefined };
      for (const { path } of this.exported.files.slice(this.overview.files)) {
        const report = await this.report(path, (bytes) => (this.bytesOfCurrentFile = bytes));
        this.bytesOfCurrentFile = 0;
        this.categories.set(path, report.categories);
        addTo(this.overview, report);
      }
      this.state = { ...this.state, stage: 'done' };
    };
    return (this.surveying ??= work().catch((error: unknown) => {
      this.surveying = undefined;
      this.fail(error);
    }));
  }

  async folder(path: string, count: number): Promise<{ items: TreeItem[]; total: number }> {
    await this.started;
    return this.folders.list(path, count);
  }

  find(query: string, count: number): { items: TreeItem[]; total: number } {
    const fold = (text: string): string => text.normalize('NFC').toLowerCase();
    const words = fold(query).split(/\s+/);
    const found = this.exported.files.filter(({ path }) =>
      words.every((word) => fold(path).includes(word)),
    );
    return {
      items: found.slice(0, count).map(({ path, size }) => ({ path, size })),
      total: found.length,
    };
  }

  async tags(): Promise<TagsFound> {
    const { book, fault } = await this.tagged;
    return { entries: book.entries, leftOut: book.leftOut, fault };
  }

  private file(path: string): Leaf {
    const file = this.byPath.get(path);
    ensure(file, 'not-found');
    if (file.fault) ensure(false, file.fault.code, file.fault.details);
    return file;
  }

  async describe(path: string): Promise<FileDetails> {
    const opened = await this.exported.open(this.file(path));
    const { format, entry } = opened;
    return {
      format,
      size: entry.size,
      modes: modesOf(opened),
      separable: canLeaveOutFields(format),
    };
  }

  report(path: string, onBytes?: (bytes: number) => void): Promise<FileReport> {
    const file = this.byPath.get(path);
    ensure(file, 'not-found');
    const known = this.reports.get(path);
    if (known) return known;
    const report = this.tagged.then(({ book }) => reportOn(this.exported, file, book, { onBytes }));
    if (file.size > CACHE_ABOVE_BYTES) this.reports.set(path, report);
    report.catch(() => this.reports.delete(path));
    return report;
  }

  /**
   * Returns a page of a file's view. Only one view is open at a time, so asking for another closes
   * it.
   */
  async page(path: string, view: View, from: number, count: number): Promise<Page> {
    const key = JSON.stringify([path, view]);
    if (view.encoding) this.encodings.set(path, view.encoding);
    if (this.pager?.key !== key) {
      this.pager?.stop.abort();
      this.pager?.pager.then((old) => old.close()).catch(() => undefined);
      const stop = new AbortController();
      const opened = this.exported.open(this.file(path), {
        signal: stop.signal,
        encoding: view.encoding,
      });
      const current = { key, stop, pager: opened.then((one) => new Pager(one, view)) };
      current.pager.catch(() => this.pager === current && (this.pager = undefined));
      this.pager = current;
    }
    return (await this.pager.pager).page(from, count);
  }

  picture(path: string): Promise<string> {
    return pictureAddress(this.file(path));
  }

  /** The files that seem to hold none of these categories. */
  async unneeded(needed: readonly Category[]): Promise<string[]> {
    await this.survey();
    const { failure } = this.state;
    if (failure) ensure(false, failure.code, failure.details);
    return [...this.categories].flatMap(([path, held]) =>
      held.some((one) => needed.includes(one)) ? [] : path,
    );
  }

  /** Reads a byte range of one of the files that `stagePicks` returned. */
  readStaged(index: number, start: number, end: number): Promise<Uint8Array> {
    const file = this.staged[index];
    ensure(file, 'not-found');
    return file.read(start, end);
  }

  async stagePicks(picks: Picks): Promise<Listed[]> {
    const { book } = await this.tagged;
    const choices = this.exported.files
      // Drop the existing sidecars, since they also describe what is left out. `withTags` writes a
      // new one for the selection.
      .filter(({ path }) => isPicked(picks, path) && !isSidecar(path))
      .map((file) => {
        const without = fieldsLeftOut(picks, file.path);
        const unmet = new Set(without);
        const keeps: Keeps = (_, column) => {
          unmet.delete(column);
          return !without.includes(column);
        };
        const encoding = this.encodings.get(file.path);
        return { file, keeps: without.length > 0 ? keeps : undefined, without, unmet, encoding };
      });
    const files = await withTags(this.exported, choices, book, []);
    // If an excluded column was never encountered, it was not removed, so refuse the selection.
    for (const { file, unmet } of choices)
      ensure(unmet.size === 0, 'fields-inseparable', { path: file.path });
    ensure(files.length > 0, 'no-files');
    this.staged = files;
    return files.map(({ path, size }) => ({ path, size }));
  }

  /**
   * Returns the next chunk of a table as CSV, or undefined at its end. Passing `start` begins a new
   * table.
   */
  async csv(start?: {
    path: string;
    table: string;
    encoding?: string;
  }): Promise<Uint8Array | undefined> {
    if (start) {
      const open = (): ReturnType<Export['open']> =>
        this.exported.open(this.file(start.path), start);
      // Read the table once to collect its columns, since a late record can add a new one.
      const first = await open();
      let columns: readonly string[] = [];
      for await (const { table } of first.records?.() ?? [])
        if (table.name === start.table) ({ columns } = table);
      this.saving = tableAsCsv(await open(), start.table, columns, true, '\ufeff');
    }
    const next = await this.saving?.next();
    return next?.done ? undefined : next?.value;
  }
}
