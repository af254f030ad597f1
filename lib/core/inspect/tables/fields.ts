import type { TableSummary } from './summary';

/** Names a value by the keys that lead to it. Places in a list do not count. */
export const fieldPath = (outer: string, key: string | undefined): string =>
  outer && key ? `${outer}.${key}` : (key ?? '') || outer;

/** Each column's name, after its table's. */
export const fieldsOf = (tables: readonly TableSummary[]): string[] =>
  tables.flatMap(({ name, columns }) => columns.map((column) => fieldPath(name, column)));
