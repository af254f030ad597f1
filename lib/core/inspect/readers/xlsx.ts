import { ensure } from '../../errors';
import { DAY } from '../../time';
import { READING_LIMITS } from '../limits';
import { Grid } from '../tables/grid';
import type { Notes } from '../tables/notes';
import type { Row, RowBatch } from '../tables/table';
import type { ExportFile } from './file';
import { localName, type MarkupEvent, markupEvents } from './markup';
import { decodedText } from './text';

// A streaming XLSX reader. The existing libraries hold a whole sheet in memory, or need Node's
// streams.

type Events = (path: string) => AsyncIterable<MarkupEvent[]> | [];
type Attributes = Partial<Record<string, string>>;

/**
 * Yields each sheet as a table. A formula gives its last result, and a date is given as ISO 8601.
 */
export async function* xlsxRecords(
  parts: ReadonlyMap<string, ExportFile>,
  notes: Notes,
): AsyncGenerator<RowBatch> {
  const events: Events = (path) => {
    const part = parts.get(path);
    return part ? markupEvents(decodedText(part.chunks(), { notes }), 'xml') : [];
  };
  const book = await elementsIn(events('xl/workbook.xml'));
  const relations = await elementsIn(events('xl/_rels/workbook.xml.rels'));
  const sheets = book.filter(({ name }) => name === 'sheet');
  ensure(sheets.length > 0, 'xlsx-damaged');
  ensure(sheets.length <= READING_LIMITS.tables, 'xlsx-too-many-sheets', {
    limit: READING_LIMITS.tables,
  });

  const shared = await sharedTexts(events('xl/sharedStrings.xml'));
  const isDate = dateStyles(await elementsIn(events('xl/styles.xml')));
  const from1904 = book.some(({ attributes }) => /^(1|true)$/.test(attributes.date1904 ?? ''));
  const valueOf = ({ t = 'n', s = '0' }: Attributes, text: string): string => {
    if (t === 's') return shared[Number(text)] ?? '';
    if (t === 'b') return String(text === '1');
    if (t !== 'n' || !text) return unescaped(text);
    // The file stores binary fractions with more digits than Excel shows, so round to Excel's 15.
    const number = /\./.test(text) ? String(Number(Number(text).toPrecision(15))) : text;
    return (isDate[Number(s)] && dateOf(Number(text), from1904)) || number;
  };

  // Each part is charged to the archive budget only once, so no two sheets may read the same part.
  const unread = new Set(parts.keys());
  for (const { attributes } of sheets) {
    const id = Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1];
    const target = relations.find((one) => one.attributes.Id === id)?.attributes.Target ?? '';
    const path = target.startsWith('/') ? target.slice(1) : `xl/${target}`;
    ensure(unread.delete(path), 'xlsx-damaged');
    const grid = new Grid(sheets.length > 1 ? (attributes.name ?? '') : '', notes, false);
    for await (const rows of rowsIn(events(path), valueOf)) yield grid.take(rows, false);
    yield grid.take([], true);
  }
}

interface Element {
  readonly name: string;
  readonly attributes: Attributes;
}

/**
 * Collects all elements of an XML part. Use it only for the small parts that describe a workbook.
 */
async function elementsIn(source: ReturnType<Events>): Promise<Element[]> {
  const found: Element[] = [];
  for await (const events of source) {
    for (const event of events)
      if (event.type === 'open') found.push({ ...event, name: localName(event.name) });
    ensure(found.length <= 1_000_000, 'xlsx-damaged');
  }
  return found;
}

const unescaped = (text: string): string =>
  text.replace(/_x([0-9A-F]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));

async function sharedTexts(source: ReturnType<Events>): Promise<string[]> {
  const texts: string[] = [];
  let [text, length, phonetic] = ['', 0, false];
  for await (const events of source)
    for (const event of events) {
      if (event.type === 'text') continue;
      const name = localName(event.name);
      if (name === 'rPh') phonetic = event.type === 'open';
      if (event.type === 'open') continue;
      if (name === 't' && !phonetic) text += event.text;
      length += event.text.length + 4;
      ensure(length <= READING_LIMITS.sharedText, 'xlsx-large');
      if (name !== 'si') continue;
      texts.push(unescaped(text));
      text = '';
    }
  return texts;
}

/** Returns, for each cell style by index, whether it formats numbers as dates or times. */
function dateStyles(styles: readonly Element[]): boolean[] {
  const codes = new Map(
    styles.flatMap(({ name, attributes: { numFmtId, formatCode } }) =>
      name === 'numFmt' ? [[numFmtId, formatCode]] : [],
    ),
  );
  return styles
    .slice(styles.findIndex(({ name }) => name === 'cellXfs'))
    .filter(({ name }) => name === 'xf')
    .map(({ attributes: { numFmtId = '' } }) => {
      const code = codes.get(numFmtId)?.replace(/"[^"]*"|\[[^\][]*\]|\\./g, '');
      return code === undefined ? /^(1[4-9]|2[0-2]|4[57])$/.test(numFmtId) : /[dyh]/i.test(code);
    });
}

/** Excel counts days from 1899-12-30, and on old Macs from 1904. */
function dateOf(serial: number, from1904: boolean): string | undefined {
  if (!(serial >= 0 && serial < 2_900_000)) return undefined;
  const seconds = Math.round(((serial - (from1904 ? 24_107 : 25_569)) * DAY) / 1000);
  const [day = '', time = ''] = new Date(seconds * 1000).toISOString().slice(0, 19).split('T');
  return serial < 1 ? time : time === '00:00:00' ? day : `${day} ${time}`;
}

const columnOf = (reference: string): number =>
  Array.from(/^[A-Z]{1,3}/.exec(reference)?.[0] ?? 'A').reduce(
    (sum, letter) => sum * 26 + letter.charCodeAt(0) - 64,
    0,
  ) - 1;

async function* rowsIn(
  source: ReturnType<Events>,
  valueOf: (cell: Attributes, text: string) => string,
): AsyncGenerator<Row[]> {
  let row: Row = [];
  let cell: Attributes = {};
  let [text, column] = ['', -1];
  for await (const events of source) {
    const rows: Row[] = [];
    for (const event of events) {
      if (event.type === 'text') continue;
      const name = localName(event.name);
      if (event.type === 'open') {
        if (name === 'c') [cell, text] = [event.attributes, ''];
      } else if (name === 'v' || name === 't') text += event.text;
      else if (name === 'c') {
        column = cell.r ? columnOf(cell.r) : column + 1;
        ensure(column < 16_384, 'xlsx-damaged');
        if (text) row[column] = valueOf(cell, text);
      } else if (name === 'row') {
        rows.push(row);
        [row, column] = [[], -1];
      }
    }
    yield rows;
  }
}
