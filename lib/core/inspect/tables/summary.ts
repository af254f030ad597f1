import { type Dates, DateTally, firstDates } from './dates';
import type { Notes } from './notes';
import type { RowBatch, Table } from './table';

export interface TableSummary {
  readonly name: string;
  readonly records: number;
  readonly columns: readonly string[];
  readonly dates?: Dates;
}

export async function summarise(
  batches: AsyncIterable<RowBatch>,
  notes: Notes,
): Promise<TableSummary[]> {
  const tables = new Map<Table, { records: number; tallies: DateTally[] }>();
  for await (const { table, rows } of batches) {
    const seen = tables.get(table) ?? { records: 0, tallies: [] };
    tables.set(table, seen);
    seen.records += rows.length;
    for (const [place, column] of table.columns.entries()) {
      const tally = (seen.tallies[place] ??= new DateTally(column));
      for (const row of rows) {
        if (tally.hopeless) break;
        const cell = row[place];
        if (cell) tally.add(cell);
      }
    }
  }
  return Array.from(tables, ([{ name, columns }, { records, tallies }]) => ({
    name,
    records,
    columns,
    dates: firstDates(tallies, notes),
  }));
}
