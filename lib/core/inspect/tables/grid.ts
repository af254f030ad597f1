import { cleanLine } from '../../text/line';
import { findHeader, isFooter, isOutOfKind, TOP_ROWS } from './header';
import type { Notes } from './notes';
import { isBlank, type Row, type RowBatch, Table } from './table';

/** Turns the raw rows of a sheet into a table, dropping titles, empty rows and empty margins. */
export class Grid {
  readonly table: Table;
  private top: Row[] | undefined = [];
  private readonly places: (number | undefined)[] = [];
  private header: Row = [];
  private width = 0;
  private seen = 0;
  private latest?: { row: Row; number: number };

  constructor(
    name: string,
    private readonly notes: Notes,
    /**
     * True for CSV, where a row that is too long is worth a note. In a workbook a row's length
     * means nothing, since empty cells are left out.
     */
    private readonly delimited: boolean,
  ) {
    this.table = new Table(name, notes);
  }

  take(rows: readonly Row[], last: boolean): RowBatch {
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
      if (isBlank(row) || this.repeatsHeader(row)) continue;
      records.push(this.placed(row));
      this.latest = { row, number: this.seen };
    }
    if (last && this.latest && isFooter(this.latest.row, this.width))
      this.notes.add({ kind: 'odd-row', row: this.latest.number });
    return { table: this.table, rows: records };
  }

  private below(top: Row[]): Row[] {
    const { at, named } = findHeader(top.slice(0, TOP_ROWS));
    const count = top.slice(0, at).filter((row) => !isBlank(row)).length;
    if (count > 0) this.notes.add({ kind: 'title-rows', count });
    if (!named) this.notes.add({ kind: 'no-header' });
    this.table.hasHeader = named;
    this.header = named ? (top[at] ?? []) : [];
    this.width = top[at]?.length ?? 0;
    this.seen = named ? at + 1 : at;
    if (named && isOutOfKind(top[at + 1] ?? [], top.slice(at + 2, TOP_ROWS)))
      this.notes.add({ kind: 'odd-row', row: at + 2 });
    const sample = top.slice(at, at + TOP_ROWS);
    for (let i = 0; i < this.width; i++)
      if (sample.some((row) => row[i]?.trim())) this.places[i] = this.column(i);
    return top.slice(this.seen);
  }

  private column(index: number): number | undefined {
    const heading = cleanLine(this.header[index] ?? '');
    const place = this.table.add(heading || `#${index + 1}`);
    if (place !== undefined) this.table.headings[place] = heading;
    return place;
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
