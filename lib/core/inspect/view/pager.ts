import { type Fault, faultOf } from '../export';
import type { OpenedFile } from '../readers/opened';
import type { Note } from '../tables/notes';
import { type Line, type Lines, linesFor, type View } from './lines';

export interface Page extends Lines {
  /**
   * `reading` means that the time ran out before the page was full, and the caller should ask
   * again.
   */
  readonly state: 'reading' | 'more' | 'end';
  readonly notes: readonly Note[];
  /** Set if a fault in the file ended the view early. */
  readonly fault?: Fault;
}

/** How many lines before the current page stay in memory. Going back further rereads the file. */
const KEPT = 5000;
const PATIENCE_MS = 150;
const SHOWN_CHARACTERS = 2000;

/**
 * Truncates a long cell. It copies the text, since a slice would keep its whole chunk in memory.
 */
const shortened = (cell: string | undefined): string | undefined =>
  cell && cell.length > SHOWN_CHARACTERS
    ? `${Array.from(cell.slice(0, SHOWN_CHARACTERS)).join('')}…`
    : cell;

/** Serves pages of lines from a view of any length, in bounded memory. */
export class Pager {
  private source: AsyncGenerator<Lines>;
  private held: Line[] = [];
  /** The index, within the whole view, of the first line in `held`. */
  private start = 0;
  private heading: Omit<Lines, 'lines'> = {};
  private ended?: { fault?: Fault };
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly opened: OpenedFile,
    private readonly view: View,
  ) {
    this.source = linesFor(opened, view);
  }

  page(from: number, count: number): Promise<Page> {
    const page = this.queue.then(() => this.read(from, count));
    this.queue = page.catch(() => undefined);
    return page;
  }

  close(): void {
    this.source.return(undefined).catch(() => undefined);
  }

  private restart(): void {
    this.close();
    [this.source, this.held, this.start, this.ended] = [
      linesFor(this.opened, this.view),
      [],
      0,
      undefined,
    ];
  }

  private async read(from: number, count: number): Promise<Page> {
    if (from < this.start) this.restart();
    const until = Date.now() + PATIENCE_MS;
    const hasMore = (): boolean => this.start + this.held.length > from + count;
    while (!this.ended && !hasMore() && Date.now() < until) {
      await this.advance();
      const spare = Math.min(from - KEPT - this.start, this.held.length);
      if (spare > KEPT) [this.held, this.start] = [this.held.slice(spare), this.start + spare];
    }
    return {
      ...this.heading,
      lines: this.held.slice(from - this.start, from - this.start + count),
      state: hasMore() ? 'more' : this.ended ? 'end' : 'reading',
      notes: this.opened.notes.all,
      fault: hasMore() ? undefined : this.ended?.fault,
    };
  }

  private async advance(): Promise<void> {
    try {
      const next = await this.source.next();
      if (next.done) this.ended = {};
      else {
        const { lines, ...heading } = next.value;
        if (heading.columns) this.heading = heading;
        for (const line of lines) this.held.push({ ...line, cells: line.cells.map(shortened) });
      }
    } catch (error) {
      // Restart first. If the error is not about the file, such as a lost connection, `faultOf`
      // rethrows it and the next call starts over. Otherwise the lines read so far are put back.
      const [held, start] = [this.held, this.start];
      this.restart();
      [this.ended, this.held, this.start] = [{ fault: faultOf(error) }, held, start];
    }
  }
}
