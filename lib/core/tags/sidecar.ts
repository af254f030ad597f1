import * as z from 'zod';
import { wordsOf } from '../directory/words';
import { HandbackError } from '../errors';
import { csvRecords } from '../inspect/readers/csv';
import type { ExportFile } from '../inspect/readers/file';
import { decodedText } from '../inspect/readers/text';
import { Notes } from '../inspect/tables/notes';
import { cleanLine } from '../text/line';
import { isSidecar, type LeftOut, TagBook } from './book';
import { REASONS, TAG_NAMES, type TagEntry, type TagName, VOCABULARY } from './tags';

const MOST = { bytes: 16_000_000, entries: 5000 };

const leftOut = z.object({
  file: z.string(),
  field: z.string().optional(),
  reason: z.enum(REASONS),
});

const sidecar = z.object({
  v: z.literal(1).default(1),
  tags: z.array(z.record(z.string(), z.unknown())),
  leftOut: z.array(leftOut).default([]),
});

type Sidecar = z.infer<typeof sidecar>;

/** Normalises a name, so that `Legal basis`, `legal_basis` and `legalBasis` are the same. */
const keyOf = (text: string): string => wordsOf(text).join('');

const ALIASES: Partial<Record<string, string>> = {
  datatype: 'type',
  column: 'field',
  notes: 'note',
  remarks: 'note',
  comment: 'note',
  riskmitigations: 'mitigations',
  purchased: 'thirdparty',
  aggregated: 'aggregate',
  legitimateinterest: 'legitimateinterests',
};

const pick = <Word extends string>(words: readonly Word[], typed: string): Word | undefined =>
  words.find((word) => keyOf(word) === (ALIASES[keyOf(typed)] ?? keyOf(typed)));

/**
 * Reads all sidecars among `files` into one `TagBook`. A single invalid entry makes it throw, since
 * that entry could decide what is sent.
 */
export async function readTags(files: readonly ExportFile[]): Promise<TagBook> {
  const entries: TagEntry[] = [];
  const left: LeftOut[] = [];
  for (const file of files.filter(({ path }) => isSidecar(path))) {
    const refuse = (reason: string): HandbackError =>
      new HandbackError('tags-invalid', { path: cleanLine(file.path), reason });
    if (file.size > MOST.bytes) throw refuse(`over ${MOST.bytes / 1e6} MB`);
    const read = /csv$/i.test(file.path) ? await fromCsv(file) : await fromJson(file, refuse);
    if (entries.length + read.tags.length > MOST.entries)
      throw refuse(`over ${MOST.entries} entries`);

    const folder = file.path.slice(0, file.path.lastIndexOf('/') + 1);
    const placed = <T extends { file: string }>(one: T): T => ({
      ...one,
      file: folder + one.file.replaceAll('\\', '/').replace(/^\.?\//, ''),
    });
    for (const [i, cells] of read.tags.entries())
      entries.push(placed(entryOf(cells, (reason) => refuse(`entry ${i + 1}: ${reason}`))));
    for (const one of read.leftOut) left.push(placed(one));
  }
  return new TagBook(entries, left);
}

async function fromJson(file: ExportFile, refuse: (reason: string) => Error): Promise<Sidecar> {
  let text = '';
  for await (const chunk of decodedText(file.chunks(), { notes: new Notes() })) text += chunk;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw refuse(cleanLine((error as Error).message));
  }
  const { data, error } = sidecar.safeParse(value);
  if (data) return data;
  throw refuse(`${error.issues[0]?.path.join('.') ?? ''}: ${error.issues[0]?.message ?? ''}`);
}

async function fromCsv(file: ExportFile): Promise<Sidecar> {
  const notes = new Notes();
  const tags: Sidecar['tags'] = [];
  for await (const { table, rows } of csvRecords(decodedText(file.chunks(), { notes }), notes)) {
    for (const row of rows)
      tags.push(Object.fromEntries(table.columns.map((column, i) => [column, row[i]])));
    // Stop early: the file is going to be rejected, and the rest could be millions of rows.
    if (tags.length > MOST.entries) break;
  }
  return { v: 1, tags, leftOut: [] };
}

function entryOf(cells: Record<string, unknown>, refuse: (reason: string) => Error): TagEntry {
  const entry: Record<string, string | string[]> = {};
  for (const [heading, cell] of Object.entries(cells)) {
    const values = [cell ?? ''].flat();
    const quoted = (text: string): string => `“${cleanLine(text).slice(0, 60)}”`;
    if (!values.every((value) => typeof value === 'string'))
      throw refuse(`${quoted(heading)} is not text`);
    const text = cleanLine(values.join(';'));
    const name = pick(['file', 'field', 'note', ...TAG_NAMES], heading);
    if (!text || name === 'note') continue;
    if (!name) throw refuse(`${quoted(heading)} is none of file, field, ${TAG_NAMES.join(', ')}`);
    const word = (tag: TagName, typed: string): string => {
      const found = pick(VOCABULARY[tag], typed);
      if (found) return found;
      throw refuse(`${tag} is ${quoted(typed)}, and must be one of ${VOCABULARY[tag].join(', ')}`);
    };
    if (name === 'file' || name === 'field') entry[name] = text.slice(0, 2000);
    else if (name !== 'mitigations') entry[name] = word(name, text);
    else
      entry[name] = text
        .split(/[;,|]/)
        .filter(keyOf)
        .map((one) => word(name, one));
  }
  if (!entry.file) throw refuse('it names no file');
  return entry as unknown as TagEntry;
}
