import { cleanLine } from '../text/line';
import { readDate } from './dates';
import { LIMITS } from './limits';
import type { Notes } from './notes';

/** Its columns only grow while it is read, so an earlier row may be shorter than a later one. */
export class Table {
  readonly columns: string[] = [];
  private readonly places = new Map<string, number>();

  /** A file's only table has no name. */
  constructor(
    readonly name: string,
    private readonly notes: Notes,
  ) {}

  /** Nothing, past the limit. */
  placeOf(column: string): number | undefined {
    if (!this.places.has(column)) {
      if (this.columns.length < LIMITS.columns)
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

export interface Batch {
  readonly table: Table;
  readonly rows: readonly Row[];
}

const filled = (row: Row): string[] => row.flatMap((cell) => cell?.trim() || []);

export const isBlank = (row: Row): boolean => !row.some((cell) => cell?.trim());

/** The most frequent value, and of those the largest. */
export function commonest(values: readonly number[]): { value: number; count: number } {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const [[value, count] = [0, 0]] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]);
  return { value, count };
}

const isNumber = (cell: string): boolean => /^[-+]?\d[\d.,]*$/.test(cell);
const isValue = (cell: string): boolean => /^\S+@\S+\.\w+$/.test(cell) || Boolean(readDate(cell));

/** How many rows are looked at to find the header. */
export const TOP_ROWS = 60;

/** Where a sheet's table starts, and whether that row names its columns. */
export function findHeader(top: readonly Row[]): { at: number; named: boolean } {
  const rows = top.map((row, at) => ({ at, cells: filled(row) })).filter(({ cells }) => cells[0]);
  const width = commonest(rows.map(({ cells }) => cells.length).filter((n) => n > 1)).value;
  const isTitle = ({ at, cells }: (typeof rows)[number]): boolean => {
    const [label = ''] = cells;
    const next = rows.find((row) => row.at > at)?.cells ?? [];
    // A table written with its index has no heading over that.
    const indexed = at === 0 && !top[0]?.[0] && top[1]?.[0] && cells.length === width - 1;
    if (indexed || next.length === 0) return false;
    if (width === 0)
      return top[at + 1] !== undefined && isBlank(top[at + 1] ?? []) && / /.test(label);
    return (
      cells.length <= Math.max(1, width / 2 - 0.5) ||
      (cells.length <= 2 && (label.endsWith(':') || (cells.length < width && cells.some(isValue))))
    );
  };
  const first = rows.find((row) => !isTitle(row));
  if (!first) return { at: top.length, named: true };
  const values = first.cells.filter((cell) => isValue(cell) || isNumber(cell));
  const named =
    values.length < first.cells.length &&
    !(values.length > 0 && first.cells.slice(0, 3).some(isValue));
  return { at: first.at, named };
}

/** Turns the rows of a sheet into a table: with no title, no empty rows and no empty margin. */
export class Grid {
  readonly table: Table;
  private top: Row[] | undefined = [];
  private readonly places: (number | undefined)[] = [];
  private header: Row = [];
  private width = 0;
  private seen = 0;

  constructor(
    name: string,
    private readonly notes: Notes,
    /** Whether a row's length says anything. A workbook leaves out empty cells. */
    private readonly delimited: boolean,
  ) {
    this.table = new Table(name, notes);
  }

  take(rows: readonly Row[], last: boolean): Batch {
    let body = rows;
    if (this.top) {
      this.top = this.top.concat(rows);
      if (this.top.length < TOP_ROWS && !last) return { table: this.table, rows: [] };
      body = this.below(this.top);
      this.top = undefined;
    }
    const records: Row[] = [];
    for (const row of body) {
      this.seen++;
      if (!isBlank(row) && !this.repeatsHeader(row)) records.push(this.placed(row));
    }
    return { table: this.table, rows: records };
  }

  private below(top: Row[]): Row[] {
    const { at, named } = findHeader(top.slice(0, TOP_ROWS));
    const count = top.slice(0, at).filter((row) => !isBlank(row)).length;
    if (count > 0) this.notes.add({ kind: 'title-rows', count });
    if (!named) this.notes.add({ kind: 'no-header' });
    this.header = named ? (top[at] ?? []) : [];
    this.width = top[at]?.length ?? 0;
    this.seen = named ? at + 1 : at;
    const sample = top.slice(at, at + TOP_ROWS);
    for (let i = 0; i < this.width; i++)
      if (sample.some((row) => row[i]?.trim())) this.places[i] = this.column(i);
    return top.slice(this.seen);
  }

  private column(index: number): number | undefined {
    return this.table.add(cleanLine(this.header[index] ?? '') || `#${index + 1}`);
  }

  private repeatsHeader(row: Row): boolean {
    return this.header.length > 1 && this.header.every((cell, i) => cell === row[i]);
  }

  private placed(row: Row): Row {
    const record: Row = [];
    for (let i = 0; i < row.length; i++) {
      const cell = row[i];
      if (!cell || (this.places[i] === undefined && !cell.trim())) continue;
      if (this.delimited && i >= this.width) this.notes.add({ kind: 'uneven-row', row: this.seen });
      const place = (this.places[i] ??= this.column(i));
      if (place !== undefined) record[place] = cell;
    }
    return record;
  }
}
