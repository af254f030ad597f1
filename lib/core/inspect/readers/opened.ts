import { Notes, type Reading } from '../tables/notes';
import type { RowBatch } from '../tables/table';
import { cardRecords, mboxRecords } from './cards';
import { csvRecords, dialectOf } from './csv';
import { type ExportFile, extensionOf } from './file';
import { type FileFormat, formatByName, formatOf, isMedia, isStructured } from './format';
import { jsonRecords } from './json';
import { decodedText, type TextChunks, utf16Of } from './text';
import { xlsxRecords } from './xlsx';
import { gpxRecords } from './xml';

/** A file whose format is known, ready to be read once or more. */
export interface OpenedFile extends Reading {
  readonly entry: ExportFile;
  readonly format: FileFormat;
  readonly text: () => TextChunks;
  /** For the formats that hold tables. */
  readonly records?: () => AsyncIterable<RowBatch>;
}

export type PartsOf = (entry: ExportFile) => Promise<Map<string, ExportFile>>;

export async function startOf(entry: ExportFile): Promise<Uint8Array> {
  for await (const chunk of entry.chunks()) return chunk;
  return new Uint8Array();
}

/** A `.txt` is a table if its rows are regular, and its first is no sentence. */
function asTable(start: Uint8Array): FileFormat | undefined {
  const text = new TextDecoder(utf16Of(start) ?? 'utf-8').decode(start).replace(/\r\n?/g, '\n');
  const { delimiter, regular, top } = dialectOf(text);
  const header = top.find((row) => row.length > 1) ?? [];
  if (!regular || header.some((cell = '') => cell.length > 40 || /[.!?]$|\w \w+ \w+ \w/.test(cell)))
    return undefined;
  return delimiter === '\t' ? 'tsv' : 'csv';
}

async function recognise(entry: ExportFile, notes: Notes): Promise<FileFormat> {
  const named = formatByName(entry.path);
  // Taken at their word, so that ten gigabytes of photos need not be fetched to be counted.
  if (isMedia(named) && entry.size > 0) return named;
  const start = await startOf(entry);
  const format = formatOf(entry.path, start);
  const mayBeTable = format === 'text' && (named !== 'text' || extensionOf(entry.path) === 'txt');
  const found = (mayBeTable && asTable(start)) || format;
  if (isStructured(named) && !isStructured(found) && found !== 'empty')
    notes.add({ kind: 'misnamed' });
  return found;
}

export async function open(
  entry: ExportFile,
  partsOf: PartsOf,
  encoding?: string,
): Promise<OpenedFile> {
  const notes = new Notes();
  const format = await recognise(entry, notes);
  const text = (): TextChunks => decodedText(entry.chunks(), { notes, encoding });
  const readers: Partial<Record<FileFormat, OpenedFile['records']>> = {
    csv: () => csvRecords(text(), notes),
    tsv: () => csvRecords(text(), notes),
    json: () => jsonRecords(text(), notes, false),
    jsonl: () => jsonRecords(text(), notes, true),
    gpx: () => gpxRecords(text(), notes),
    vcard: () => cardRecords(text(), notes),
    icalendar: () => cardRecords(text(), notes),
    mbox: () => mboxRecords(text(), notes),
    async *xlsx() {
      yield* xlsxRecords(await partsOf(entry), notes);
    },
  };
  return { entry, format, notes, encoding, text, records: readers[format] };
}
