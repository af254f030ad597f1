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
 * Decides whether to keep a value. `field` is the value's path, such as `orders.address.city`.
 * `column` is the column that shows the value, prefixed with its table's name. The two differ
 * inside a JSON list that is shown as one cell.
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

/**
 * Returns the path under which a file is sent. A ZIP archive becomes a folder. It is never passed
 * on whole, so that nothing unselected can hide in it.
 */
export const sentPath = (path: string): string => path.replace(/\.zip\//gi, '/');

/**
 * Returns the chosen files, ready to send. A file that loses fields has to be rewritten, which is
 * done once here to learn its size, and again when it is read.
 */
export async function selected(
  exported: Export,
  choices: readonly FileSelection[],
  signal?: AbortSignal,
): Promise<(SourceFile & { readonly from: string })[]> {
  const sources = [];
  for (const { file, keeps, encoding } of choices) {
    if (file.fault) throw new HandbackError(file.fault.code, file.fault.details);
    const outputs = keeps
      ? await narrowed(await exported.open(file, { signal, encoding }), keeps)
      : [file];
    for (const output of outputs) {
      const read = exported.randomly(output);
      sources.push({
        from: file.path,
        path: sentPath(output.path),
        size: output.size,
        mediaType: 'application/octet-stream',
        read: async (start: number, end: number) => new Uint8Array(await read(start, end)),
      });
    }
  }
  return sources;
}

async function narrowed(opened: OpenedFile, keeps: Keeps): Promise<ExportFile[]> {
  const { entry: file, format, records } = opened;
  const measured = async (path: string, chunks: () => Chunks): Promise<ExportFile> => {
    let size = 0;
    for await (const chunk of chunks()) size += chunk.length;
    return { path, size, chunks };
  };
  if (!records || !canLeaveOutFields(format))
    throw new HandbackError('fields-inseparable', { path: file.path });
  if (format === 'json' || format === 'jsonl')
    return [await measured(file.path, () => narrowedJson(opened, keeps))];

  const stem = file.path.replace(/\.\w+$/, '');
  const outputs: ExportFile[] = [];
  const tables = await summarise(records(), opened.notes);
  // Refuse if values may have slipped into the wrong column: they would be kept or dropped with it.
  if (opened.notes.all.some(({ kind }) => ['uneven-row', 'quotes', 'too-wide'].includes(kind)))
    throw new HandbackError('fields-doubtful', { path: file.path });
  for (const table of tables) {
    const columns = table.columns.filter((column) => {
      const field = fieldPath(table.name, column);
      return keeps(field, field);
    });
    const path = `${[stem, table.name.replaceAll('/', '-')].filter(Boolean).join(' - ')}.csv`;
    // What a workbook held as text must not turn into a formula.
    const chunks = (): Chunks => tableAsCsv(opened, table.name, columns, format === 'xlsx');
    if (columns.length > 0) outputs.push(await measured(path, chunks));
  }
  return outputs;
}

/**
 * Yields the given columns of one table as CSV, after the prefix `start`. It writes the file's own
 * header, if it has one, and the records, but not the titles around them.
 */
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
  /** Set if the value and everything in it are shown as a single cell: that cell's column. */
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

/**
 * Rewrites JSON with only the fields that `keeps` accepts. The structure stays, and values stay as
 * they were written. An object or list that loses all its content is dropped too.
 */
async function* narrowedJson({ text, format }: OpenedFile, keeps: Keeps): AsyncGenerator<Bytes> {
  const writer = new JsonWriter();
  const open: (Place & { event: JsonEvent; childless: boolean })[] = [];
  const top: Place = { path: '', holds: format === 'jsonl' ? 'records' : 'tables' };
  /** Writes the openings of the enclosing objects and lists that have not been written yet. */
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
