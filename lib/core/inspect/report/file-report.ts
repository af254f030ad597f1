import type { Category } from '../../request/terms';
import { isSidecar, type TagBook } from '../../tags/book';
import { type Export, type Fault, faultOf, type Leaf, type OpenOptions } from '../export';
import { nameOf } from '../readers/file';
import { type FileFormat, formatByName, isMedia, isStructured } from '../readers/format';
import { xmlTables } from '../readers/xml';
import { type Dates, joinDates } from '../tables/dates';
import type { Note } from '../tables/notes';
import { summarise, type TableSummary } from '../tables/summary';
import { guessCategories } from './categories';

/** How a file measures up to Article 20's demand for machine-readable data. */
export type Readability =
  | 'structured'
  /** Not machine-readable, but it need not be: the person uploaded it in this form. */
  | 'own-upload'
  | 'metadata'
  | 'unstructured'
  | 'unreadable'
  /** The file is empty, or its format is unknown or one that we do not open. */
  | 'unjudged';

export interface FileReport {
  readonly path: string;
  readonly size: number;
  readonly format: FileFormat;
  readonly machineReadable: boolean;
  readonly standing: Readability;
  readonly records?: number;
  /** The columns of the file's largest table. */
  readonly columns?: readonly string[];
  readonly tables: readonly TableSummary[];
  readonly dates?: Dates;
  /** The categories that the file is tagged with, followed by those that its names suggest. */
  readonly categories: readonly Category[];
  readonly notes: readonly Note[];
  readonly fault?: Fault;
}

const DESCRIBES =
  /^(read.?me|lies.?mich|lisez.?moi|leeme|leggimi|leesmij|data.?dictionary|codebook|datapackage|metadata|manifest|schema|archive_browser)\b|(-metadata\.json|\.schema\.json|\.xsd)$/i;
const UPLOADED =
  /(^|[/_ -])(uploads?|photos?|fotos?|bilder|pictures|images?|media|videos?|albums?|attachments?|posts|drive|dcim|avatar|img|dsc|pxl)(?![a-z])/i;
const CAPTURED = /scan|screen.?(shot|cap)|bildschirm|captur|zrzut/i;

function readabilityOf(
  path: string,
  format: FileFormat,
  fault: Fault | undefined,
  tags: TagBook,
): Readability {
  if (fault)
    return /^archive-(too|expands|encrypted|method)|large|too-(long|deep|many)/.test(fault.code)
      ? 'unjudged'
      : 'unreadable';
  if (isSidecar(path) || DESCRIBES.test(nameOf(path))) return 'metadata';
  if (isStructured(format)) return 'structured';
  if (['empty', 'unknown', 'archive', 'zip'].includes(format)) return 'unjudged';
  const { source } = tags.of(path);
  const seemsOwn = isMedia(format)
    ? format !== 'image' ||
      (UPLOADED.test(path) && !CAPTURED.test(nameOf(path))) ||
      /(^|\/)uploads?\//i.test(path)
    : /(^|\/)(uploads?|attachments?|drive)\//i.test(path);
  return (source ? source === 'provided' && format !== 'html' : seemsOwn)
    ? 'own-upload'
    : 'unstructured';
}

/** Reads one file to its end and reports on it. Damage is reported in `fault`, not thrown. */
export async function reportOn(
  exported: Export,
  file: Leaf,
  tags: TagBook,
  options?: OpenOptions,
): Promise<FileReport> {
  const { path, size } = file;
  let { fault } = file;
  let format = formatByName(path);
  let tables: TableSummary[] | undefined;
  let notes: Note[] = [];
  try {
    const opened = fault ? undefined : await exported.open(file, options);
    if (opened) [format, notes] = [opened.format, opened.notes.all];
    if (opened?.records) tables = await summarise(opened.records(), opened.notes);
    else if (opened?.format === 'xml') tables = await xmlTables(opened.text(), opened.notes);
  } catch (error) {
    fault = faultOf(error);
  }

  // If a JSON file has lists, count only those. The values outside them are a heading, not a
  // record.
  const lists = tables?.filter(({ name }) => name) ?? [];
  const counted = lists.length > 0 ? lists : tables;
  const tagged = tags.entriesFor(path).flatMap(({ type }) => type ?? []);
  return {
    path,
    size,
    format,
    machineReadable: isStructured(format) && !fault,
    standing: readabilityOf(path, format, fault, tags),
    records: counted?.reduce((sum, { records }) => sum + records, 0),
    columns: counted && (counted.toSorted((a, b) => b.records - a.records)[0]?.columns ?? []),
    tables: tables ?? [],
    dates: joinDates(counted?.map(({ dates }) => dates) ?? []),
    categories: [...new Set([...tagged, ...guessCategories(path, format, tables ?? [])])],
    notes,
    fault,
  };
}
