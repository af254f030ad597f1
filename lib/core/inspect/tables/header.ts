import { readDate } from './dates';
import { isBlank, type Row } from './table';

const filled = (row: Row): string[] => row.flatMap((cell) => cell?.trim() || []);

/** Returns the most frequent value and its count. On a tie, the largest value wins. */
export function commonest(values: readonly number[]): { value: number; count: number } {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const [[value, count] = [0, 0]] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]);
  return { value, count };
}

const isNumber = (cell: string): boolean => /^[-+]?\d[\d.,]*$/.test(cell);
const isValue = (cell: string): boolean =>
  cell.length <= 320 && (/^\S+@\S+\.\w+$/.test(cell) || Boolean(readDate(cell)));

const isTyped = (cell = ''): boolean => isNumber(cell.trim()) || isValue(cell.trim());

/** Whether a row has words in all the columns in which the others have numbers or dates. */
export function isOutOfKind(row: Row, others: readonly Row[]): boolean {
  const rest = others.filter((other) => !isBlank(other));
  const typed = row.flatMap((cell, i) =>
    rest.length > 1 && rest.every((other) => isTyped(other[i])) ? [cell ?? ''] : [],
  );
  return typed.some((cell) => cell.trim()) && !typed.some((cell) => /\d/.test(cell));
}

const TOTAL = /^((grand|sub) ?)?(tota+le?|summe?|suma|gesamt|razem|i alt)\b/i;

/** Whether a table's last row looks like a total or a remark, not a record. */
export function isFooter(row: Row, width: number): boolean {
  const cells = filled(row);
  return TOTAL.test(cells[0] ?? '') || (width > 1 && row.length === 1 && !isTyped(cells[0]));
}

/** How many rows are looked at to find the header. */
export const TOP_ROWS = 60;

/** Finds the row at which a sheet's table starts. `named` says whether that row is a header. */
export function findHeader(top: readonly Row[]): { at: number; named: boolean } {
  const rows = top.map((row, at) => ({ at, cells: filled(row) })).filter(({ cells }) => cells[0]);
  const width = commonest(rows.map(({ cells }) => cells.length).filter((n) => n > 1)).value;
  const isTitle = ({ at, cells }: (typeof rows)[number]): boolean => {
    const [label = ''] = cells;
    const next = rows.find((row) => row.at > at)?.cells ?? [];
    // A table that was saved with its index column has no heading above that column.
    const indexed = at === 0 && !top[0]?.[0] && top[1]?.[0] && cells.length === width - 1;
    if (indexed || next.length === 0) return false;
    if (width === 0)
      return top[at + 1] !== undefined && isBlank(top[at + 1] ?? []) && / /.test(label);
    // Detect a row of headings for groups of columns, above the real header.
    const groups =
      cells.length < next.length &&
      next.length === width &&
      at + 2 < top.length &&
      isOutOfKind(top[at + 1] ?? [], top.slice(at + 2));
    return (
      groups ||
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
