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
  /** Reads the file's rows. Present only for formats that hold tables. */
  readonly records?: () => AsyncIterable<RowBatch>;
}

export type PartsOf = (file: ExportFile) => Promise<Map<string, ExportFile>>;

export async function startOf(file: ExportFile): Promise<Uint8Array> {
  for await (const chunk of file.chunks()) return chunk;
  return new Uint8Array();
}

/**
 * Returns `csv` or `tsv` if a text file is really a table: its rows are regular, and its header
 * does not read like a sentence.
 */
function asTable(start: Uint8Array): FileFormat | undefined {
  const text = new TextDecoder(utf16Of(start) ?? 'utf-8').decode(start).replace(/\r\n?/g, '\n');
  const { delimiter, regular, top } = dialectOf(text);
  const header = top.find((row) => row.length > 1) ?? [];
  if (!regular || header.some((cell = '') => cell.length > 40 || /[.!?]$|\w \w+ \w+ \w/.test(cell)))
    return undefined;
  return delimiter === '\t' ? 'tsv' : 'csv';
}

async function recognise(file: ExportFile, notes: Notes): Promise<FileFormat> {
  const named = formatByName(file.path);
  // Trust the extension of media files, so that counting ten gigabytes of photos fetches none.
  if (isMedia(named) && file.size > 0) return named;
  const start = await startOf(file);
  const format = formatOf(file.path, start);
  const mayBeTable = format === 'text' && (named !== 'text' || extensionOf(file.path) === 'txt');
  const found = (mayBeTable && asTable(start)) || format;
  if (isStructured(named) && !isStructured(found) && found !== 'empty')
    notes.add({ kind: 'misnamed' });
  return found;
}

export async function open(
  file: ExportFile,
  partsOf: PartsOf,
  encoding?: string,
): Promise<OpenedFile> {
  const notes = new Notes();
  const format = await recognise(file, notes);
  const text = (): TextChunks => decodedText(file.chunks(), { notes, encoding });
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
      yield* xlsxRecords(await partsOf(file), notes);
    },
  };
  return { entry: file, format, notes, encoding, text, records: readers[format] };
}
