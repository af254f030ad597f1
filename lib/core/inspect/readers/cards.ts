import { decodeWords } from 'postal-mime';
import type { Notes } from '../tables/notes';
import { type Row, type RowBatch, Table } from '../tables/table';
import { ensureRecordFits, linesOf, type TextChunks } from './text';

// vCard, iCalendar and mbox: lines of `name: value`, folded by a leading space.

async function* unfolded(text: TextChunks, joint: string): AsyncGenerator<string[]> {
  let last: string | undefined;
  for await (const lines of linesOf(text)) {
    const whole: string[] = [];
    for (const line of lines) {
      if (last && /^[ \t]/.test(line)) last += joint + line.slice(1);
      // The soft line break of vCard 2.1.
      else if (last?.endsWith('=') && /^[^:]*;[^:]*QUOTED-PRINTABLE/i.test(last.slice(0, 200)))
        last = last.slice(0, -1) + line;
      else {
        if (last !== undefined) whole.push(last);
        last = line;
      }
    }
    ensureRecordFits(last?.length ?? 0);
    yield whole;
  }
  yield last === undefined ? [] : [last];
}

function append(table: Table, row: Row, column: string, value: string): void {
  const place = table.placeOf(column);
  if (place === undefined) return;
  row[place] = row[place] ? `${row[place]}\n${value}` : value;
  ensureRecordFits(row[place].length);
}

const RECORD = /^(VCARD|VEVENT|VTODO|VJOURNAL)$/;
const UNSHOWN = /^(VERSION|PRODID|PHOTO|LOGO|SOUND|DTSTAMP)$/;

/** Yields a row for each contact, event, task or journal entry, with its properties as columns. */
export async function* cardRecords(text: TextChunks, notes: Notes): AsyncGenerator<RowBatch> {
  const table = new Table('', notes);
  let row: Row | undefined;
  let inner = 0;
  for await (const lines of unfolded(text, '')) {
    const rows: Row[] = [];
    for (const line of lines) {
      const [, property = '', parameters = '', raw = ''] =
        /^(?:[\w-]+\.)?([\w-]+)((?:;(?:[^:"]|"[^"]*"){0,2000})?):(.*)/s.exec(line) ?? [];
      const name = property.toUpperCase();
      const isRecord = RECORD.test(raw.slice(0, 20).trim().toUpperCase());
      if (name === 'BEGIN' && isRecord) {
        [row, inner] = [[], 0];
        // Make DTSTART the first column, because records are dated by their first column of dates.
        if (!/VCARD/i.test(raw)) table.placeOf('DTSTART');
      } else if (name === 'END' && isRecord && row) {
        rows.push(row);
        row = undefined;
      } else if (name === 'BEGIN' || name === 'END') inner += name === 'BEGIN' ? 1 : -1;
      else if (row && name && inner === 0 && !UNSHOWN.test(name))
        append(table, row, name, valueOf(parameters, raw));
    }
    yield { table, rows };
  }
}

function valueOf(parameters: string, raw: string): string {
  const charset = /CHARSET=([\w-]+)/i.exec(parameters)?.[1] ?? 'utf-8';
  const text = /QUOTED-PRINTABLE/i.test(parameters)
    ? decodeWords(`=?${charset}?Q?${raw.replaceAll('_', '=5F').replaceAll('?', '=3F')}?=`)
    : raw;
  return text
    .replace(/\\([nN,;\\])/g, (_, escaped: string) => (/n/i.test(escaped) ? '\n' : escaped))
    .replace(
      /^(\d{4})(\d\d)(\d\d)(?=T\d{6}Z?$|$)/,
      /^$|DATE|TZID/.test(parameters) && /T\d{6}Z?$|DATE/.test(raw + parameters)
        ? '$1-$2-$3'
        : '$&',
    )
    .replace(/^([\d-]{10}T\d\d)(\d\d)(\d\d)/, '$1:$2:$3');
}

const MAIL_COLUMNS = ['Date', 'From', 'To', 'Subject'];

/** Yields a row for each mail, with its main headers as columns. */
export async function* mboxRecords(text: TextChunks, notes: Notes): AsyncGenerator<RowBatch> {
  const table = new Table('', notes);
  for (const column of MAIL_COLUMNS) table.add(column);
  let headers: Row | undefined;
  for await (const lines of unfolded(text, ' ')) {
    const rows: Row[] = [];
    for (const line of lines) {
      if (!headers && /^From \S+ +\w{3} \w{3} .{0,9}\d\d:\d\d/.test(line)) headers = [];
      else if (headers && !line) {
        rows.push(headers);
        headers = undefined;
      } else if (headers) {
        const [, name = '', value = ''] = /^(\w+): *(.*)/.exec(line) ?? [];
        const column = MAIL_COLUMNS.find((one) => one.toLowerCase() === name.toLowerCase());
        if (column) append(table, headers, column, decodeWords(value));
      }
    }
    yield { table, rows };
  }
  if (headers) yield { table, rows: [headers] };
}
