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
/** Room for a title and a date above the header. */
const HEADER_WITHIN = 20;

export const columnKey = (heading: string): string => wordsOf(heading).join('');

/**
 * The header is the first row that `isHeader` accepts, and its delimiter is the one that gives it the most columns.
 * Reading ends with the first row past `most`.
 */
export function readCompanyTable(
  csv: string,
  isHeader: (keys: string[]) => boolean,
  most = Infinity,
): CompanyTable {
  // Excel's `sep=;` is no row to it. A hand-edited file can mix its line ends.
  const text = csv.replace(/\r\n?/g, '\n').replace(/^"?sep=.{1,2}\n/i, '');
  const parse = (
    delimiter: string,
    config: Papa.ParseConfig<string[]>,
  ): Papa.ParseResult<string[]> =>
    // Its fast mode would split the whole text into lines first.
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

/** In `a, "b, c"`, the parser would take the quote after the space for text. */
const withoutPadding = (text: string, delimiter: string): string =>
  text.replace(new RegExp(`(^|[${delimiter}]) *("[^"]*(?:""[^"]*)*")`, 'gm'), '$1$2');
