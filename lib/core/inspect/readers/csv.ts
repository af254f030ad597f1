import Papa from 'papaparse';
import { ensure } from '../../errors';
import { READING_LIMITS } from '../limits';
import { Grid } from '../tables/grid';
import { commonest, TOP_ROWS } from '../tables/header';
import type { Notes } from '../tables/notes';
import { isBlank, type Row, type RowBatch } from '../tables/table';
import { ensureRecordFits, type TextChunks, withNewlines } from './text';

/**
 * On a tie, the earlier delimiter wins. The comma comes last because it may be a decimal comma,
 * whereas the others seldom occur in text.
 */
const DELIMITERS = ['\t', ';', '|', ','];

/** Excel's way to name the delimiter. */
const HINT = /^"?sep=(.)"?\n/i;

/**
 * Removes the spaces before quoted cells. In `a, "b, c"`, the parser would otherwise treat the
 * quote after the space as ordinary text.
 */
export const withoutPadding = (text: string, delimiter: string): string =>
  text.includes(`${delimiter} `)
    ? text.replace(
        new RegExp(`(^|[${delimiter}]) *("[^"]*(?:""[^"]*)*(?:"|$(?![^])))`, 'gm'),
        '$1$2',
      )
    : text;

function parse(text: string, delimiter: string, more: boolean, preview = 0): Papa.ParseResult<Row> {
  const parser = new Papa.Parser({ delimiter, newline: '\n', preview });
  return parser.parse(text, 0, more) as Papa.ParseResult<Row>;
}

export interface Dialect {
  readonly delimiter: string;
  /** Whether the rows are regular enough for the file to count as a table, whatever its name. */
  readonly regular: boolean;
  readonly top: readonly Row[];
}

/** Guesses the delimiter from the start of a text whose lines end in `\n`. */
export function dialectOf(start: string): Dialect {
  const hinted = DELIMITERS.filter((one) => one === HINT.exec(start)?.[1]);
  const sample = start.replace(HINT, '').slice(0, 65_536);
  const scored = (hinted.length > 0 ? hinted : DELIMITERS).map((delimiter) => {
    const text = withoutPadding(sample, delimiter);
    const cut = start.length > 65_536 && text.includes('\n');
    const { data: top, errors } = parse(text, delimiter, cut, TOP_ROWS);
    const rows = top.filter((row) => !isBlank(row));
    const { value, count } = commonest(rows.map((row) => row.length).filter((n) => n > 1));
    // A single column of numbers with decimal commas looks like two columns, except that its header
    // has no comma.
    const isColumn = rows.every(
      (row) => row.length === 1 || /^-?[\d.]+,\d+$/.test(row.join(delimiter)),
    );
    const strays = rows.filter((row) => row.some((cell) => /^"|"$/.test(cell ?? ''))).length;
    const score = isColumn && rows[0]?.length === 1 ? 0 : count - errors.length - strays / 2;
    const regular = count >= 2 && count >= rows.length - Math.min(3, count - 2) && value > 1;
    return { delimiter, regular, top, score: count * 3 < rows.length && count < 2 ? 0 : score };
  });
  return scored.reduce((best, one) => (one.score > best.score ? one : best));
}

export async function* csvRecords(text: TextChunks, notes: Notes): AsyncGenerator<RowBatch> {
  const grid = new Grid('', notes, true);
  let delimiter: string | undefined;
  let pending = '';
  let enough = 65_536;
  let rows = 0;

  const take = (more: boolean): RowBatch => {
    if (delimiter === undefined) {
      ({ delimiter } = dialectOf(pending));
      pending = pending.replace(HINT, '');
    }
    pending = withoutPadding(pending, delimiter);
    const { data, errors, meta } = parse(pending, delimiter, more);
    for (const { code, row = 0 } of errors.filter(({ row = 0 }) => row < data.length)) {
      ensure(code !== 'MissingQuotes', 'table-quotes', { row: rows + row + 1 });
      notes.add({ kind: 'quotes', row: rows + row + 1 });
    }
    if (pending.length > READING_LIMITS.record)
      for (const row of data)
        ensureRecordFits(row.reduce((sum, cell) => sum + (cell?.length ?? 0), 0));
    rows += data.length;
    pending = pending.slice(meta.cursor);
    // Parse an unfinished record again only once the pending text has doubled in length.
    enough = 2 * pending.length;
    return grid.take(data, !more);
  };
  for await (const chunk of withNewlines(text)) {
    pending += chunk;
    if (pending.length > enough) yield take(true);
    ensureRecordFits(enough / 2);
  }
  // The end-of-file mark of DOS.
  if (pending.endsWith('\x1a')) pending = pending.slice(0, -1);
  yield take(false);
}

const FORMULA = /^(?![-+]?\d[\d.,]*$)\s*[=+\-@\t\r＝＋－＠]/;
/**
 * Finds a separator inside a cell that is followed by a formula. A spreadsheet that uses semicolons
 * as delimiters splits at one even inside our quotes.
 */
const AFTER_SEPARATOR = /[;\t\r\n](?=[ "]{0,99}(?:[=@＝＠]|[-+＋－](?![\d.,]*(?:$|[;\s]))))/g;

/**
 * Writes the columns at `places` as RFC 4180 lines. With `inert`, it puts an apostrophe before
 * anything that a spreadsheet would run as a formula.
 */
export function csvLines(rows: readonly Row[], places: readonly number[], inert: boolean): string {
  if (rows.length === 0) return '';
  const cellOf = (text = ''): string => (inert ? text.replace(AFTER_SEPARATOR, "$&'") : text);
  const cells = rows.map((row) => places.map((place) => cellOf(row[place])));
  const quotes = (cell: unknown): boolean => inert && /[;\t]/.test(String(cell));
  return `${Papa.unparse(cells, { escapeFormulae: inert && FORMULA, quotes })}\r\n`;
}
