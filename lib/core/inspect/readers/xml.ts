import { READING_LIMITS } from '../limits';
import { DateTally, firstDates } from '../tables/dates';
import type { Notes } from '../tables/notes';
import type { TableSummary } from '../tables/summary';
import { type Row, type RowBatch, Table } from '../tables/table';
import { localName, markupEvents } from './markup';
import type { TextChunks } from './text';

/** Statistics about all the elements that have the same path. */
interface Kind {
  count: number;
  repeats: boolean;
  /** Which occurrence of the parent this element was last seen in. Twice in one means `repeats`. */
  within: number;
  dates?: DateTally;
  readonly below: Map<string, Kind>;
}

const newKind = (): Kind => ({ count: 0, repeats: false, within: -1, below: new Map() });

/**
 * Summarises an XML file as tables. XML does not say what a record is, so each outermost element
 * that repeats is taken as one.
 */
export async function xmlTables(text: TextChunks, notes: Notes): Promise<TableSummary[]> {
  const top = newKind();
  const open = [top];
  let kinds = 0;
  const enter = (name: string): Kind => {
    const parent = open.at(-1) ?? top;
    const kind = parent.below.get(name) ?? newKind();
    if (kind.count === 0 && ++kinds <= 10 * READING_LIMITS.columns) parent.below.set(name, kind);
    kind.repeats ||= kind.within === parent.count;
    kind.within = parent.count;
    kind.count++;
    return kind;
  };
  const hold = (kind: Kind | undefined, name: string, value: string): void => {
    if (kind && value.trim()) (kind.dates ??= new DateTally(name)).add(value);
  };
  for await (const events of markupEvents(text, 'xml'))
    for (const event of events) {
      if (event.type === 'close') hold(open.pop(), event.name, event.text);
      if (event.type !== 'open') continue;
      open.push(enter(localName(event.name)));
      for (const [name, value] of Object.entries(event.attributes))
        if (!/^(xmlns|xsi:)/.test(name)) hold(enter(localName(name)), name, value);
    }

  const leaves = ({ below }: Kind): [string, Kind][] =>
    [...below].flatMap(([name, kind]): [string, Kind][] =>
      kind.below.size === 0
        ? [[name, kind]]
        : leaves(kind).map(([inner, leaf]) => [`${name}.${inner}`, leaf]),
    );
  const summary = (name: string, kind: Kind): TableSummary => {
    const fields = leaves(kind);
    const tallies = [kind, ...fields.map(([, leaf]) => leaf)].flatMap(({ dates }) => dates ?? []);
    const columns = fields.map(([column]) => column);
    return { name, records: kind.count, columns, dates: firstDates(tallies, notes) };
  };
  const repeating = ({ below }: Kind): TableSummary[] =>
    [...below].flatMap(([name, kind]) => (kind.repeats ? summary(name, kind) : repeating(kind)));
  const found = repeating(top);
  return found.length > 0 ? found : [...top.below].map(([name, kind]) => summary(name, kind));
}

/** Yields a row for each track point, route point and waypoint. */
export async function* gpxRecords(text: TextChunks, notes: Notes): AsyncGenerator<RowBatch> {
  const table = new Table('', notes);
  let point: Row | undefined;
  const set = (column: string, value = ''): void => {
    const place = value.trim() ? table.placeOf(column) : undefined;
    if (point && place !== undefined) point[place] = value.trim();
  };
  for await (const events of markupEvents(text, 'xml')) {
    const rows: Row[] = [];
    for (const event of events) {
      if (event.type === 'text') continue;
      const name = localName(event.name);
      if (!/^(trk|rte|w)pt$/.test(name)) {
        if (point && event.type === 'close') set(name, event.text);
      } else if (event.type === 'open') {
        point = [];
        set('lat', event.attributes.lat);
        set('lon', event.attributes.lon);
      } else if (point) {
        rows.push(point);
        point = undefined;
      }
    }
    yield { table, rows };
  }
}
