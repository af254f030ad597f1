import Papa from 'papaparse';
import { wordsOf } from '@/lib/core/directory/words';
import { ensure } from '@/lib/core/errors';
import { cleanLine } from '@/lib/core/text/line';

export interface CompanyTable {
  /** A row's number is the one that a spreadsheet shows. */
  readonly rows: { readonly number: number; readonly cells: readonly string[] }[];
  readonly header: readonly string[];
}

const DELIMITERS = [',', ';', '\t', '|'];
/** How many rows are searched for the header, which may have a title and a date above it. */
const HEADER_WITHIN = 20;

export const columnKey = (heading: string): string => wordsOf(heading).join('');

/**
 * Parses a CSV file. The header is the first row that `isHeader` accepts, and the delimiter is the
 * one that gives the header the most columns. At most `most + 1` rows are returned, so that the
 * caller can tell when there are too many.
 */
export function readCompanyTable(
  csv: string,
  isHeader: (keys: string[]) => boolean,
  most = Infinity,
): CompanyTable {
  // Normalise line endings, which a hand-edited file can mix. Drop a leading `sep=;` line, which
  // Excel does not count as a row.
  const text = csv.replace(/\r\n?/g, '\n').replace(/^"?sep=.{1,2}\n/i, '');
  const parse = (
    delimiter: string,
    config: Papa.ParseConfig<string[]>,
  ): Papa.ParseResult<string[]> =>
    // Papa Parse's fast mode is off, because it would split the whole text into lines first.
    Papa.parse(withoutPadding(text, delimiter), {
      ...config,
      delimiter,
      newline: '\n',
      fastMode: false,
    });

  const [best] = DELIMITERS.map((delimiter) => {
    const top = parse(delimiter, { preview: HEADER_WITHIN }).data;
    const at = top.findIndex((cells) => isHeader(cells.map(columnKey)));
    return { delimiter, at, header: top[at] ?? [] };
  }).sort((a, b) => b.header.length - a.header.length);
  ensure(best && best.at >= 0, 'table-no-header');

  const rows: CompanyTable['rows'] = [];
  let number = 0;
  parse(best.delimiter, {
    step({ data: cells, errors }, parser) {
      number++;
      ensure(errors.length === 0, 'table-quotes', { row: number });
      if (number <= best.at + 1 || !cleanLine(cells.join(''))) return;
      ensure(!cleanLine(cells.slice(best.header.length).join('')), 'table-row-long', {
        row: number,
      });
      if (rows.push({ number, cells }) > most) parser.abort();
    },
  });
  return { header: best.header, rows };
}

/**
 * Removes spaces before a quoted cell. In `a, "b, c"`, the parser would otherwise treat the quote
 * after the space as ordinary text.
 */
const withoutPadding = (text: string, delimiter: string): string =>
  text.replace(new RegExp(`(^|[${delimiter}]) *("[^"]*(?:""[^"]*)*")`, 'gm'), '$1$2');
