// Both databases get the same statements, in the SQL that they have in common.

export type Value = string | number | Date | Uint8Array | null | undefined;

/**
 * A value in the form that the database drivers use. A time is a number of milliseconds, in a
 * column whose name ends in `_at`.
 */
export type Cell = string | number | Buffer | null;

export class Sql {
  constructor(
    /** The statement, with a `?` placeholder for each value. */
    readonly text: string,
    readonly values: readonly Cell[] = [],
    /** If true, the transaction conflicts unless this statement changes or finds a row. */
    readonly isRequired = false,
  ) {}
}

export function sql(texts: TemplateStringsArray, ...inserts: (Value | Sql)[]): Sql {
  const pieces = inserts.map((one) => (one instanceof Sql ? one : new Sql('?', [cellOf(one)])));
  return new Sql(
    texts.map((text, i) => text + (pieces[i]?.text ?? '')).join(''),
    pieces.flatMap(({ values }) => values),
  );
}

export const required = ({ text, values }: Sql): Sql => new Sql(text, values, true);

function cellOf(value: Value): Cell {
  if (value instanceof Date) return value.getTime();
  if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.length);
  return value ?? null;
}

/** Quotes the name of a table or a column, and converts it from camelCase to snake_case. */
export function named(name: string): Sql {
  if (!/^\w+$/.test(name)) throw new RangeError('Not a name');
  return new Sql(`"${name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`)}"`);
}

/** Builds an insert statement. Every row must have the same fields as the first. */
export function insert(table: string, ...rows: Readonly<Record<string, Value>>[]): Sql {
  const fields = Object.keys(rows[0] ?? {});
  const columns = fields.map((field) => named(field).text).join();
  const places = Array<string>(rows.length).fill(`(${fields.map(() => '?').join()})`);
  return new Sql(
    `insert into ${named(table).text} (${columns}) values ${places.join()}`,
    rows.flatMap((row) => fields.map((field) => cellOf(row[field]))),
  );
}

export const rowOf = (cells: Readonly<Record<string, Cell>>): Record<string, Value> =>
  Object.fromEntries(
    Object.entries(cells).map(([column, cell]) => [
      column.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase()),
      cell instanceof Buffer
        ? new Uint8Array(cell)
        : typeof cell === 'number' && column.endsWith('_at')
          ? new Date(cell)
          : cell,
    ]),
  );
