import { READING_LIMITS } from '../limits';
import { fieldPath } from '../tables/fields';
import type { Notes } from '../tables/notes';
import { type Row, type RowBatch, Table } from '../tables/table';
import { type JsonEvent, jsonEvents, JsonWriter } from './json-events';
import { ensureRecordFits, mended, type TextChunks } from './text';

/** Like `jsonEvents`, but repairs double-encoded UTF-8 in keys and strings, for display. */
export async function* shownEvents(text: TextChunks, notes: Notes): AsyncGenerator<JsonEvent[]> {
  const mend = (raw: string): string => {
    const shown = mended(raw);
    if (shown !== raw) notes.add({ kind: 'double-encoded' });
    return shown;
  };
  for await (const events of jsonEvents(text))
    yield events.map((event) => {
      if (event.type === 'end') return event;
      const key = event.key && mend(event.key);
      if (event.type === 'string') return { type: 'string', key, text: mend(event.text) };
      return key === event.key ? event : { ...event, key };
    });
}

/** A list inside a record is shown as JSON, and cut off after about this many characters. */
const LONGEST_LIST = 1_000_000;

interface Level {
  /** The path from the enclosing record, or from the top of the file if there is no such record. */
  readonly path: string;
  /** Set if this level is a list whose items are the records of this table. */
  readonly table?: Table;
  readonly isRecord?: boolean;
}

/**
 * Reads JSON as tables. Each outermost list is a table, named by its path, and each of its items is
 * a record. Nested objects become dotted columns, and a nested list becomes one cell of JSON. The
 * values outside any list form one more record, in a table without a name.
 */
export async function* jsonRecords(
  text: TextChunks,
  notes: Notes,
  /** True for JSON Lines, where each top-level value is a record. */
  lines: boolean,
): AsyncGenerator<RowBatch> {
  const rest = new Table('', notes);
  const tables = new Map([['', rest]]);
  const tableAt = (path: string): Table => {
    const name = tables.has(path) || tables.size <= READING_LIMITS.tables ? path : '…';
    const table = tables.get(name) ?? new Table(name, notes);
    tables.set(name, table);
    return table;
  };
  const levels: Level[] = lines ? [{ path: '', table: rest }] : [];
  let outside: Row = [];
  let record: { table: Table; row: Row; length: number } | undefined;
  let list: { writer: JsonWriter; column: string; json: string } | undefined;
  let done = new Map<Table, Row[]>();

  const set = (column: string, cell: string): void => {
    const place = (record?.table ?? rest).placeOf(column || 'value');
    if (place !== undefined) (record?.row ?? outside)[place] = cell;
    if (record) ensureRecordFits((record.length += cell.length));
  };
  const emit = (table: Table, row: Row): void => {
    const rows = done.get(table) ?? [];
    rows.push(row);
    done.set(table, rows);
  };
  const endRecord = (): void => {
    if (record) emit(record.table, record.row);
    record = undefined;
  };

  const take = (event: JsonEvent): void => {
    if (list) {
      const piece = list.writer.write(event);
      if (list.json.length < LONGEST_LIST) list.json += piece;
      if (list.writer.depth > 0) return;
      set(list.column, list.json.length < LONGEST_LIST ? list.json : `${list.json}…`);
      list = undefined;
      if (levels.at(-1)?.table) endRecord();
    } else if (event.type === 'end') {
      const level = levels.pop();
      if (level?.isRecord) endRecord();
      if (levels.length > 0 || outside.length === 0) return;
      emit(rest, outside);
      outside = [];
    } else {
      const { path: outer = '', table } = levels.at(-1) ?? {};
      const path = table ? '' : fieldPath(outer, event.key);
      if (table) record = { table, row: [], length: 0 };
      if ('text' in event) {
        set(path, event.type === 'literal' && event.text === 'null' ? '' : event.text);
        if (table) endRecord();
      } else if (event.type === 'object') levels.push({ path, isRecord: Boolean(table) });
      else if (!record) levels.push({ path, table: tableAt(path) });
      else {
        const writer = new JsonWriter();
        list = { writer, column: path, json: writer.write(event) };
      }
    }
  };

  for await (const events of shownEvents(text, notes)) {
    events.forEach(take);
    for (const [table, rows] of done) yield { table, rows };
    done = new Map();
  }
}
