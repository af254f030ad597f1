import * as pdf from '@cantoo/pdf-lib';
import type { Bytes } from '../bytes';
import { ensure } from '../errors';
import type { ExpansionBudget } from './expansion-budget';
import { below, name, numberAt, numbersAt } from './objects';
import type { StrictParser } from './strict-parser';

/** Where a cross-reference entry says that an object is (ISO 32000-1, 7.5.4 and 7.5.8). */
export type ObjectLocation =
  | { readonly kind: 'free' }
  | { readonly kind: 'offset'; readonly offset: number; readonly generation: number }
  | { readonly kind: 'packed'; readonly stream: number };

export interface Section {
  readonly offset: number;
  readonly isTable: boolean;
  readonly trailer: pdf.PDFDict;
  readonly places: readonly (readonly [object: number, ObjectLocation])[];
}

const MAX_SECTIONS = 100;

/** Reads the chain of cross-reference sections that starts at `offset`, newest first. */
export function readSections(
  parser: StrictParser,
  offset: number,
  budget: ExpansionBudget,
): Section[] {
  const sections: Section[] = [];
  for (let next: number | undefined = offset; next !== undefined;) {
    ensure(sections.length < MAX_SECTIONS, 'pdf-unreadable');
    const section = readSection(parser, next, budget);
    const hybrid = numberAt(section.trailer, 'XRefStm');
    // In a hybrid file, the table marks as free the objects that only the stream lists. So the
    // stream's entries take precedence over the table's free ones.
    const packed = hybrid === undefined ? [] : readSection(parser, hybrid, budget).places;
    const [used, free] = [true, false].map((inUse) =>
      section.places.filter(([, { kind }]) => (kind !== 'free') === inUse),
    );
    sections.push({ ...section, places: [used ?? [], packed, free ?? []].flat() });
    next = numberAt(section.trailer, 'Prev');
  }
  return sections;
}

function readSection(parser: StrictParser, at: number, budget: ExpansionBudget): Section {
  const offset = parser.seek(at);
  const isTable = parser.keyword('xref');
  const { trailer, places } = (isTable ? readTable : readStream)(parser, budget);
  ensure(new Set(places.map(([object]) => object)).size === places.length, 'pdf-unreadable');
  return { offset, isTable, trailer, places };
}

type Content = Pick<Section, 'trailer' | 'places'>;

/** Reads a cross-reference table, from just after the keyword `xref` to the end of the trailer. */
export function readTable(parser: StrictParser, budget: ExpansionBudget): Content {
  const places: [number, ObjectLocation][] = [];
  while (!parser.keyword('trailer')) {
    const [first, count] = [parser.integer(), parser.integer()];
    budget.spend({ objects: count + 1 });
    for (let i = 0; i < count; i++) {
      const [offset, generation] = [parser.integer(), parser.integer()];
      const inUse = parser.keyword('n');
      ensure(inUse || parser.keyword('f'), 'pdf-unreadable');
      places.push([first + i, placeOf(Number(inUse), offset, generation)]);
    }
  }
  const trailer = parser.value();
  ensure(trailer instanceof pdf.PDFDict, 'pdf-unreadable');
  return { trailer, places };
}

function readStream(parser: StrictParser, budget: ExpansionBudget): Content {
  const { object } = parser.definition();
  ensure(object instanceof pdf.PDFRawStream, 'pdf-unreadable');
  const { dict } = object;
  const widths = numbersAt(dict, 'W');
  ensure(dict.get(name('Type')) === name('XRef') && widths.length === 3, 'pdf-unreadable');
  ensure(
    widths.every((width) => Number.isInteger(width) && width >= 0 && width <= 8),
    'pdf-unreadable',
  );
  const rows = unpredicted(budget.contentOf(object), below(dict, 'DecodeParms'));
  const index = dict.has(name('Index')) ? numbersAt(dict, 'Index') : [0, numberAt(dict, 'Size')];

  let at = 0;
  const field = (width: number): number => {
    ensure(at + width <= rows.length, 'pdf-unreadable');
    return rows.subarray(at, (at += width)).reduce((value, byte) => value * 256 + byte, 0);
  };
  const places: [number, ObjectLocation][] = [];
  for (let pair = 0; pair < index.length; pair += 2) {
    const [first = NaN, count = NaN] = index.slice(pair, pair + 2);
    ensure(first >= 0 && count >= 0, 'pdf-unreadable');
    budget.spend({ objects: count + 1 });
    for (let i = 0; i < count; i++) {
      const [type = 0, second = 0, third = 0] = widths.map(field);
      places.push([first + i, placeOf(widths[0] === 0 ? 1 : type, second, third)]);
    }
  }
  return { trailer: dict, places };
}

function placeOf(type: number, second: number, third: number): ObjectLocation {
  if (type === 2) return { kind: 'packed', stream: second };
  return type === 1 && second > 0
    ? { kind: 'offset', offset: second, generation: third }
    : { kind: 'free' };
}

/** Undoes the two PNG predictors that writers use on cross-reference streams: None and Up. */
function unpredicted(data: Bytes, parameters: pdf.PDFDict | undefined): Bytes {
  const predictor = numberAt(parameters, 'Predictor') ?? 1;
  if (predictor === 1) return data;
  const columns = numberAt(parameters, 'Columns') ?? 1;
  ensure(predictor >= 10 && columns >= 1 && data.length % (columns + 1) === 0, 'pdf-unreadable');
  const rows = new Uint8Array((data.length / (columns + 1)) * columns);
  for (let i = 0; i < rows.length; i++) {
    const row = Math.floor(i / columns);
    const filter = data[row * (columns + 1)];
    ensure(filter === 0 || filter === 2, 'pdf-unreadable');
    rows[i] = (data[i + row + 1] ?? 0) + (filter === 2 ? (rows[i - columns] ?? 0) : 0);
  }
  return rows;
}
