import type { TableSummary } from './summary';

/** Joins the keys that lead to a value into a dotted path. List indexes are not part of it. */
export const fieldPath = (outer: string, key: string | undefined): string =>
  outer && key ? `${outer}.${key}` : (key ?? '') || outer;

/** Lists every column as a field path: the table's name, then the column's. */
export const fieldsOf = (tables: readonly TableSummary[]): string[] =>
  tables.flatMap(({ name, columns }) => columns.map((column) => fieldPath(name, column)));
