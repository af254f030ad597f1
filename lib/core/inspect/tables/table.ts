import { READING_LIMITS } from '../limits';
import type { Notes } from './notes';

/** Its columns only grow while it is read, so an earlier row may be shorter than a later one. */
export class Table {
  readonly columns: string[] = [];
  /** For each column of a sheet, its heading as the file has it. A column's name may be made up. */
  readonly headings: string[] = [];
  /** False for a sheet whose first row is a record. */
  hasHeader = true;
  private readonly places = new Map<string, number>();

  /** A file's only table has no name. */
  constructor(
    readonly name: string,
    private readonly notes: Notes,
  ) {}

  /** Nothing, past the limit. */
  placeOf(column: string): number | undefined {
    if (!this.places.has(column)) {
      if (this.columns.length < READING_LIMITS.columns)
        this.places.set(column, this.columns.push(column) - 1);
      else this.notes.add({ kind: 'too-wide' });
    }
    return this.places.get(column);
  }

  /** A column of its own, also under a heading that is taken. */
  add(heading: string): number | undefined {
    let name = heading;
    for (let n = 2; this.places.has(name); n++) name = `${heading} (${n})`;
    return this.placeOf(name);
  }
}

/** A hole is an empty cell. */
export type Row = (string | undefined)[];

export interface RowBatch {
  readonly table: Table;
  readonly rows: readonly Row[];
}

export const isBlank = (row: Row): boolean => !row.some((cell) => cell?.trim());
