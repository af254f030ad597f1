import type { Company } from '@/lib/core/directory/company';
import { errorText } from '@/lib/core/error-text';
import { ensure, HandbackError, isHandbackError } from '@/lib/core/errors';
import { cleanLine } from '@/lib/core/text/line';
import { readRecord, type SourceRecord } from './record';
import { columnKey, readCompanyTable } from './table';

/** The column headings that are accepted for each field, after `columnKey` has normalised them. */
const COLUMNS = {
  name: /^(name|company|companyname|organi[sz]ation|firma|unternehmen)$/,
  slug: /^slug$/,
  email: /^(e?mail|e?mailadd?resse?)$/,
  webform: /^(webform|webformular|form)$/,
  web: /^(web|website|webseite|homepage|domain|url)$/,
  address: /^(address|postaladdress|adresse|anschrift)$/,
  country: /^(country|land)$/,
  'request-language': /^(language|requestlanguage|sprache)$/,
  runs: /^(brands?|runs|marken)$/,
  identifiers: /^identifiers?$/,
  'required-elements': /^requiredelements$/,
  comments: /^(notes?|comments?)$/,
  sources: /^(sources?|quellen?)$/,
} satisfies Partial<Record<keyof SourceRecord, RegExp>>;

type Field = keyof typeof COLUMNS;

const SEPARATORS: Partial<Record<Field, RegExp>> = {
  runs: /[\n;|]/,
  identifiers: /[\n;|]/,
  comments: /\n/,
  sources: /[\s|]|;\s/,
};

const MOST_RECORDS = 20_000;

const fieldOf = (heading: string): Field | undefined =>
  (Object.keys(COLUMNS) as Field[]).find((field) => COLUMNS[field].test(columnKey(heading)));

interface Row {
  readonly place: string;
  readonly cells: readonly (readonly [heading: string, value: unknown])[];
}

/**
 * Reads an operator's own companies from CSV or JSON. One faulty row fails the whole import, so
 * that no company is dropped unnoticed.
 */
export function readOwnRecords(text: string): { companies: Company[]; ignoredColumns: string[] } {
  ensure(!text.includes('\0'), 'directory-not-text');
  const rows = /^\s*(\{|\[\s*[{\]])/.test(text) ? rowsOfJson(text) : rowsOfCsv(text);
  ensure(rows.length > 0, 'directory-no-rows');
  ensure(rows.length <= MOST_RECORDS, 'directory-too-many', { limit: MOST_RECORDS });

  const companies = new Map<string, Company>();
  const ignored = new Set<string>();
  for (const { place, cells } of rows) {
    try {
      const record = new Map<Field, unknown>();
      for (const [heading, value] of cells) {
        const field = fieldOf(heading);
        if (value === null || value === '') continue;
        if (!field) {
          ignored.add(cleanLine(heading));
          continue;
        }
        ensure(!record.has(field), 'record-column-twice', { column: cleanLine(heading) });
        const separator = SEPARATORS[field];
        record.set(field, separator && typeof value === 'string' ? value.split(separator) : value);
      }
      const company = readRecord(Object.fromEntries(record), 'operator');
      ensure(company.email ?? company.webform ?? company.postalAddress[0], 'record-unreachable');
      const earlier = companies.get(company.slug);
      ensure(!earlier || JSON.stringify(earlier) === JSON.stringify(company), 'record-twice', {
        slug: company.slug,
      });
      companies.set(company.slug, company);
    } catch (error) {
      if (!isHandbackError(error)) throw error;
      throw new HandbackError('directory-row', { place, reason: errorText(error) });
    }
  }
  return { companies: [...companies.values()], ignoredColumns: [...ignored] };
}

function rowsOfCsv(text: string): Row[] {
  const { header, rows } = readCompanyTable(
    text,
    (keys) =>
      keys.some((key) => COLUMNS.name.test(key)) &&
      new Set(keys.flatMap((key) => fieldOf(key) ?? [])).size > 1,
    MOST_RECORDS,
  );
  return rows.map(({ number, cells }) => ({
    place: `Row ${number}`,
    cells: header.map((heading, i) => [heading, cells[i]?.trim() ?? '']),
  }));
}

/** Accepts one record, an array of records, or `{"companies": […]}`. */
function rowsOfJson(text: string): Row[] {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (cause) {
    throw new HandbackError(
      'directory-json',
      { reason: cleanLine((cause as Error).message) },
      { cause },
    );
  }
  const records = [(value as { companies?: unknown }).companies ?? value].flat();
  return records.map((record: unknown, i) => ({
    place: `Record ${i + 1}`,
    cells: record instanceof Object ? Object.entries(record) : [],
  }));
}
