import Papa from 'papaparse';
import { wordsOf } from '@/lib/core/directory/words';
import { ensure } from '@/lib/core/errors';
import { cleanLine } from '@/lib/core/text/line';

export interface Table {
  /** A row's number is the one that a spreadsheet shows. */
  readonly rows: { readonly number: number; readonly cells: readonly string[] }[];
  readonly header: readonly string[];
}

const DELIMITERS = [',', ';', '\t', '|'];
/** Room for a title and a date above the header. */
const HEADER_WITHIN = 20;

export const columnKey = (heading: string): string => wordsOf(heading).join('');

/** The header is the first row that `isHeader` accepts, and its delimiter is the one that gives it the most columns. */
export function readTable(csv: string, isHeader: (keys: string[]) => boolean): Table {
  // Excel's `sep=;` is no row to it. A hand-edited file can mix its line ends.
  const text = csv.replace(/\r\n?/g, '\n').replace(/^"?sep=.{1,2}\n/i, '');
  const parse = (delimiter: string, preview = 0): Papa.ParseResult<string[]> =>
    Papa.parse<string[]>(withoutPadding(text, delimiter), { delimiter, newline: '\n', preview });

  const [best] = DELIMITERS.map((delimiter) => {
    const top = parse(delimiter, HEADER_WITHIN).data;
    const at = top.findIndex((cells) => isHeader(cells.map(columnKey)));
    return { delimiter, at, header: top[at] ?? [] };
  }).sort((a, b) => b.header.length - a.header.length);
  ensure(best && best.at >= 0, 'table-no-header');

  const { data, errors } = parse(best.delimiter);
  ensure(errors.length === 0, 'table-quotes', { row: (errors[0]?.row ?? 0) + 1 });
  const rows = data
    .map((cells, i) => ({ number: i + 1, cells }))
    .filter(({ number, cells }) => number > best.at + 1 && cleanLine(cells.join('')));
  for (const { number, cells } of rows)
    ensure(!cleanLine(cells.slice(best.header.length).join('')), 'table-row-long', { row: number });
  return { header: best.header, rows };
}

/** In `a, "b, c"`, the parser would take the quote after the space for text. */
const withoutPadding = (text: string, delimiter: string): string =>
  text.replace(new RegExp(`(^|[${delimiter}]) *("[^"]*(?:""[^"]*)*")`, 'gm'), '$1$2');
