import { READING_LIMITS } from '../limits';
import type { Notes } from './notes';

/**
 * A table's name and columns. Columns are only ever added while the file is read, so an earlier row
 * may be shorter than a later one.
 */
export class Table {
  readonly columns: string[] = [];
  /** Each column's heading as written in the sheet. Its name in `columns` may be made up. */
  readonly headings: string[] = [];
  /** False for a sheet whose first row is a record. */
  hasHeader = true;
  private readonly places = new Map<string, number>();

  /** `name` is empty if this is the file's only table. */
  constructor(
    readonly name: string,
    private readonly notes: Notes,
  ) {}

  /**
   * Returns a column's index, adding the column if it is new. Returns undefined if the limit on
   * columns leaves no room for it.
   */
  placeOf(column: string): number | undefined {
    if (!this.places.has(column)) {
      if (this.columns.length < READING_LIMITS.columns)
        this.places.set(column, this.columns.push(column) - 1);
      else this.notes.add({ kind: 'too-wide' });
    }
    return this.places.get(column);
  }

  /** Adds a new column and returns its index. If the heading is taken, the name gets a number. */
  add(heading: string): number | undefined {
    let name = heading;
    for (let n = 2; this.places.has(name); n++) name = `${heading} (${n})`;
    return this.placeOf(name);
  }
}

/** A row's cells by column index. A hole in the array is an empty cell. */
export type Row = (string | undefined)[];

export interface RowBatch {
  readonly table: Table;
  readonly rows: readonly Row[];
}

export const isBlank = (row: Row): boolean => !row.some((cell) => cell?.trim());
