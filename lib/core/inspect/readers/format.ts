import { toHex } from '../../bytes';
import { extensionOf } from './file';
import { utf16Of } from './text';

/** What Article 20 asks for: structured, commonly used and machine-readable. */
export const STRUCTURED = [
  'csv',
  'tsv',
  'xlsx',
  'json',
  'jsonl',
  'xml',
  'gpx',
  'vcard',
  'icalendar',
  'mbox',
  // Recognised, and not opened.
  'xls',
  'ods',
  'sqlite',
  'parquet',
] as const;

export type FileFormat =
  | (typeof STRUCTURED)[number]
  | 'pdf'
  | 'document'
  | 'html'
  | 'text'
  | 'image'
  | 'audio'
  | 'video'
  | 'zip'
  | 'archive'
  | 'empty'
  | 'unknown';

const EXTENSIONS: Partial<Record<FileFormat, string>> = {
  csv: 'csv',
  tsv: 'tsv tab',
  xlsx: 'xlsx xlsm',
  json: 'json geojson',
  jsonl: 'jsonl ndjson',
  xml: 'xml kml tcx',
  gpx: 'gpx',
  vcard: 'vcf vcard',
  icalendar: 'ics ical',
  mbox: 'mbox',
  xls: 'xls',
  ods: 'ods',
  pdf: 'pdf',
  document: 'doc docx odt rtf ppt pptx odp epub',
  html: 'html htm xhtml',
  text: 'txt md log css js eml',
  image: 'jpg jpeg png gif webp avif bmp svg heic heif tif tiff dng',
  audio: 'mp3 m4a aac ogg opus wav flac',
  video: 'mp4 m4v mov webm mkv avi 3gp',
  zip: 'zip',
  archive: 'gz tgz tar 7z rar bz2 xz',
};

const BY_EXTENSION = new Map(
  Object.entries(EXTENSIONS).flatMap(([format, list]) =>
    list.split(' ').map((extension) => [extension, format as FileFormat] as const),
  ),
);

export const formatByName = (path: string): FileFormat =>
  BY_EXTENSION.get(extensionOf(path)) ?? 'unknown';

export const isStructured = (format: FileFormat): boolean =>
  STRUCTURED.some((one) => one === format);

export const isMedia = (format: FileFormat): boolean =>
  ['image', 'audio', 'video'].includes(format);

const SIGNATURES: [RegExp, FileFormat][] = [
  [/^255044462d/, 'pdf'],
  [/^(ffd8ff|89504e47|474946383[79]61|49492a00|4d4d002a|52494646.{8}57454250)/, 'image'],
  [/^53514c69746520666f726d6174/, 'sqlite'],
  [/^5041523115/, 'parquet'],
  [/^(1f8b08|377abcaf|526172211a|fd377a58)/, 'archive'],
  [/^7b5c727466/, 'document'],
];

const OPENINGS: [RegExp, FileFormat][] = [
  [/^BEGIN:VCARD/i, 'vcard'],
  [/^BEGIN:VCALENDAR/i, 'icalendar'],
  [/^From \S+ .*\d\d:\d\d.*\r?\n[\w-]+:/, 'mbox'],
  [/^window\.[\w.]+ *= *[[{]/, 'json'],
  [/^<svg\b/, 'image'],
  [/^<gpx\b/, 'gpx'],
  [/^<(html|head|body|table|div|meta)\b/i, 'html'],
];

/**
 * Detects a file's format from its first bytes, and uses its name only where they are ambiguous.
 */
export function formatOf(path: string, start: Uint8Array): FileFormat {
  const named = formatByName(path);
  const signature = toHex(start.subarray(0, 16));
  if (/^504b0(304|506|708)/.test(signature))
    return ['xlsx', 'ods', 'document'].includes(named) ? named : 'zip';
  if (signature.startsWith('d0cf11e0')) return named === 'document' ? named : 'xls';
  const known = SIGNATURES.find(([pattern]) => pattern.test(signature))?.[1];
  if (known) return known;

  const text = new TextDecoder(utf16Of(start) ?? 'utf-8')
    .decode(start.subarray(0, 16_384))
    .trimStart();
  if (!text) return 'empty';
  // eslint-disable-next-line no-control-regex -- Text never holds these characters.
  const controls = text.match(/[\0-\x08\x0e-\x19]/g)?.length ?? 0;
  // Control characters suggest a binary file. Tolerate a few if the name is that of a structured
  // format, since fixed-width exports leave some behind.
  if (controls > (isStructured(named) ? text.length / 50 : 0))
    return named === 'archive' ? named : 'unknown';
  const body = text.replace(/^(<\?[^>]*>\s*|<!--.*?-->\s*|<!DOCTYPE[^>[]*(\[.*?\])?>\s*)*/is, '');
  const opened = OPENINGS.find(([pattern]) => pattern.test(body))?.[1];
  if (opened && !(opened === 'html' && named === 'xml' && !/^<html/i.test(body))) return opened;

  if (named === 'html' || (named === 'text' && extensionOf(path) !== 'txt')) return named;
  if (/^<[\p{L}_]/u.test(body) || named === 'xml') return 'xml';
  if (named === 'json' || named === 'jsonl' || /^(\{\s*["}]|\[\s*[{["\]])/.test(text))
    return (named === 'jsonl' && !/^\[\s*\{/.test(text)) || /^\{.*\} *[\r\n]+\s*\{/.test(text)
      ? 'jsonl'
      : 'json';
  return named === 'csv' || named === 'tsv' ? named : 'text';
}
