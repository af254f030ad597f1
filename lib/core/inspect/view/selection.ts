import { type Bytes, utf8 } from '../../bytes';
import type { SourceFile } from '../../delivery/pack';
import { HandbackError } from '../../errors';
import type { Chunks } from '../../streams';
import type { Export, Leaf } from '../export';
import { csvLines } from '../readers/csv';
import type { ExportFile } from '../readers/file';
import type { FileFormat } from '../readers/format';
import { type JsonEvent, jsonEvents, JsonWriter } from '../readers/json-events';
import type { OpenedFile } from '../readers/opened';
import { mended } from '../readers/text';
import { fieldPath } from '../tables/fields';
import { summarise } from '../tables/summary';
import type { Table } from '../tables/table';

/**
 * Takes a value's path, such as `orders.address.city`, and the column in which a table shows it, after
 * that table's name. The two differ for JSON lists that are shown as one cell.
 */
export type Keeps = (field: string, column: string) => boolean;

/** One file of a selection: whole, or with only the fields that `keeps` accepts. */
export interface FileSelection {
  readonly file: Leaf;
  readonly keeps?: Keeps;
  /** The fields that `keeps` refuses, as far as they are known. */
  readonly without?: readonly string[];
  readonly encoding?: string;
}

export const canLeaveOutFields = (format: FileFormat): boolean =>
  ['csv', 'tsv', 'xlsx', 'json', 'jsonl'].includes(format);

/** An archive is never passed on as it is, so nothing can hide in one. It becomes a folder. */
export const sentPath = (path: string): string => path.replace(/\.zip\//gi, '/');

/** The chosen files, ready to send. One that loses fields is written anew, once here to learn its size. */
export async function selected(
  exported: Export,
  choices: readonly FileSelection[],
  signal?: AbortSignal,
): Promise<(SourceFile & { readonly from: string })[]> {
  const sources = [];
  for (const { file, keeps, encoding } of choices) {
    if (file.fault) throw new HandbackError(file.fault.code, file.fault.details);
    const entries = keeps
      ? await narrowed(await exported.open(file, { signal, encoding }), keeps)
      : [file];
    for (const entry of entries) {
      const read = exported.randomly(entry);
      sources.push({
        from: file.path,
        path: sentPath(entry.path),
        size: entry.size,
        mediaType: 'application/octet-stream',
        read: async (start: number, end: number) => new Uint8Array(await read(start, end)),
      });
    }
  }
  return sources;
}

async function narrowed(opened: OpenedFile, keeps: Keeps): Promise<ExportFile[]> {
  const { entry, format, records } = opened;
  const measured = async (path: string, chunks: () => Chunks): Promise<ExportFile> => {
    let size = 0;
    for await (const chunk of chunks()) size += chunk.length;
    return { path, size, chunks };
  };
  if (!records || !canLeaveOutFields(format))
    throw new HandbackError('fields-inseparable', { path: entry.path });
  if (format === 'json' || format === 'jsonl')
    return [await measured(entry.path, () => narrowedJson(opened, keeps))];

  const stem = entry.path.replace(/\.\w+$/, '');
  const entries: ExportFile[] = [];
  const tables = await summarise(records(), opened.notes);
  // A value that has slipped into another column would go with that one.
  if (opened.notes.all.some(({ kind }) => ['uneven-row', 'quotes', 'too-wide'].includes(kind)))
    throw new HandbackError('fields-doubtful', { path: entry.path });
  for (const table of tables) {
    const columns = table.columns.filter((column) => {
      const field = fieldPath(table.name, column);
      return keeps(field, field);
    });
    const path = `${[stem, table.name.replaceAll('/', '-')].filter(Boolean).join(' - ')}.csv`;
    // What a workbook held as text must not turn into a formula.
    const chunks = (): Chunks => tableAsCsv(opened, table.name, columns, format === 'xlsx');
    if (columns.length > 0) entries.push(await measured(path, chunks));
  }
  return entries;
}

/** The records under the file's own header, if it has one, and nothing that stood around them. */
export async function* tableAsCsv(
  { records }: OpenedFile,
  name: string,
  columns: readonly string[],
  /** Keeps cells that look like formulas as text. */
  inert: boolean,
  start = '',
): AsyncGenerator<Bytes> {
  const placesIn = ({ columns: all }: Table): number[] => columns.map((one) => all.indexOf(one));
  let header: string | undefined;
  for await (const { table, rows } of records?.() ?? []) {
    if (table.name !== name || table.columns.length === 0) continue;
    const places = placesIn(table);
    if (header === undefined) {
      const headings = columns.map((column, i) => table.headings[places[i] ?? -1] ?? column);
      header = table.hasHeader ? csvLines([headings], [...columns.keys()], inert) : '';
      yield utf8(start + header);
    }
    yield utf8(csvLines(rows, places, inert));
  }
}

/** Where a JSON value lies in the tables that `jsonRecords` makes. */
interface Place {
  readonly path: string;
  readonly holds: 'tables' | 'records' | 'columns';
  /** The column of the one cell that shows it, with all that is in it. */
  readonly cell?: string;
}

function placeOf({ type, key }: Exclude<JsonEvent, { type: 'end' }>, parent: Place): Place {
  const path = fieldPath(parent.path, key && mended(key));
  const isList = type === 'array';
  if (parent.cell !== undefined) return { ...parent, path };
  if (parent.holds === 'tables') return { path, holds: isList ? 'records' : 'tables' };
  if (parent.holds === 'columns')
    return { path, holds: 'columns', cell: isList ? path : undefined };
  return { path, holds: 'columns', cell: type === 'object' ? undefined : fieldPath(path, 'value') };
}

/** The same structure, with values as they were written. An object or list that is left with nothing goes too. */
async function* narrowedJson({ text, format }: OpenedFile, keeps: Keeps): AsyncGenerator<Bytes> {
  const writer = new JsonWriter();
  const open: (Place & { event: JsonEvent; childless: boolean })[] = [];
  const top: Place = { path: '', holds: format === 'jsonl' ? 'records' : 'tables' };
  /** Those that are open and not written yet. */
  const opening = (): string =>
    open
      .slice(writer.depth)
      .map(({ event }) => writer.write(event))
      .join('');

  for await (const events of jsonEvents(text())) {
    let json = '';
    for (const event of events) {
      const parent = open.at(-1);
      if (event.type === 'end') {
        if (
          open.length === 1 ||
          (parent?.childless && keeps(parent.path, parent.cell ?? parent.path))
        )
          json += opening();
        if (writer.depth === open.length) json += writer.write(event);
        open.pop();
      } else {
        if (parent) parent.childless = false;
        const place = placeOf(event, parent ?? top);
        const field = place.path || 'value';
        if (!('text' in event)) open.push({ ...place, event, childless: true });
        else if (keeps(field, place.cell ?? field)) json += opening() + writer.write(event);
      }
      if (open.length === 0) json += '\n';
    }
    yield utf8(json);
  }
}
