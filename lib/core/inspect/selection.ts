import { type Bytes, utf8 } from '../bytes';
import type { SourceFile } from '../delivery/pack';
import { HandbackError } from '../errors';
import type { Chunks } from '../streams';
import { csvLines } from './csv';
import type { Entry } from './entry';
import type { Export, Leaf } from './export';
import type { Format } from './format';
import { fieldPath } from './fields';
import { type JsonEvent, jsonEvents, JsonWriter } from './json-events';
import type { Opened } from './opened';
import { summarise } from './summary';
import type { Table } from './table';
import { mended } from './text';

/** Takes a column's name after its table's, or a JSON value's path: `orders.address.city`. */
export type Keeps = (field: string) => boolean;

/** One file of a selection: whole, or with only the fields that `keeps` accepts. */
export interface Choice {
  readonly file: Leaf;
  readonly keeps?: Keeps;
  /** The fields that `keeps` refuses, as far as they are known. */
  readonly without?: readonly string[];
}

export const canLeaveOutFields = (format: Format): boolean =>
  ['csv', 'tsv', 'xlsx', 'json', 'jsonl'].includes(format);

/** An archive is never passed on as it is, so nothing can hide in one. It becomes a folder. */
export const sentPath = (path: string): string => path.replace(/\.zip\//gi, '/');

/** The chosen files, ready to send. One that loses fields is written anew, once here to learn its size. */
export async function selected(
  exported: Export,
  choices: readonly Choice[],
  signal?: AbortSignal,
): Promise<(SourceFile & { readonly from: string })[]> {
  const sources = [];
  for (const { file, keeps } of choices) {
    if (file.fault) throw new HandbackError(file.fault.code, file.fault.details);
    const entries = keeps ? await narrowed(await exported.open(file, { signal }), keeps) : [file];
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

async function narrowed(opened: Opened, keeps: Keeps): Promise<Entry[]> {
  const { entry, format, records } = opened;
  const measured = async (path: string, chunks: () => Chunks): Promise<Entry> => {
    let size = 0;
    for await (const chunk of chunks()) size += chunk.length;
    return { path, size, chunks };
  };
  if (!records || !canLeaveOutFields(format))
    throw new HandbackError('fields-inseparable', { path: entry.path });
  if (format === 'json' || format === 'jsonl')
    return [await measured(entry.path, () => narrowedJson(opened, keeps))];

  const stem = entry.path.replace(/\.\w+$/, '');
  const entries: Entry[] = [];
  for (const table of await summarise(records(), opened.notes)) {
    const columns = table.columns.filter((column) => keeps(fieldPath(table.name, column)));
    const path = `${[stem, table.name.replaceAll('/', '-')].filter(Boolean).join(' - ')}.csv`;
    if (columns.length > 0)
      entries.push(await measured(path, () => tableAsCsv(opened, table.name, columns, false)));
  }
  return entries;
}

/** The header and the records, and nothing that stood around them. */
export async function* tableAsCsv(
  { records }: Opened,
  name: string,
  columns: readonly string[],
  /** With a byte-order mark, and with cells that look like formulas kept as text. */
  forPeople: boolean,
): AsyncGenerator<Bytes> {
  yield utf8(
    (forPeople ? '\ufeff' : '') + csvLines([[...columns]], [...columns.keys()], forPeople),
  );
  const placesIn = ({ columns: all }: Table): number[] => columns.map((one) => all.indexOf(one));
  for await (const { table, rows } of records?.() ?? [])
    if (table.name === name) yield utf8(csvLines(rows, placesIn(table), forPeople));
}

/** The same structure, with values as they were written. An object or list that is left with nothing goes too. */
async function* narrowedJson({ text }: Opened, keeps: Keeps): AsyncGenerator<Bytes> {
  const writer = new JsonWriter();
  const open: { path: string; event: JsonEvent; childless: boolean }[] = [];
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
        if (open.length === 1 || (parent?.childless && keeps(parent.path))) json += opening();
        if (writer.depth === open.length) json += writer.write(event);
        open.pop();
      } else {
        if (parent) parent.childless = false;
        const path = fieldPath(parent?.path ?? '', event.key && mended(event.key));
        if (!('text' in event)) open.push({ path, event, childless: true });
        else if (keeps(path || 'value')) json += opening() + writer.write(event);
      }
      if (open.length === 0) json += '\n';
    }
    yield utf8(json);
  }
}
