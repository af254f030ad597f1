import { DAY } from '../../time';
import type { Notes } from './notes';

/**
 * A date as `YYYY-MM-DD`, parsed once with the day first and once with the month first. Most dates
 * are unambiguous, and give the same day twice or only one valid day.
 */
export type Readings = readonly [dayFirst: string | undefined, monthFirst: string | undefined];

/** How each month's name starts, in the nine languages. */
const MONTHS = [
  /^(jan|jän|ene|gen|sty|ian)/,
  /^(feb|fév|lut)/,
  /^(mar|mär|mrz|maa|mrt)/,
  /^(apr|avr|abr|kwi)/,
  /^(ma[yijg]|mei)/,
  /^(jun|juin|giu|cze|iun)/,
  /^(jul|juil|lug|lip|iul)/,
  /^(aug|aoû|ago|sie)/,
  /^(se[pt]|wrz)/,
  /^(o[ckt]t|paź)/,
  /^(no[vi]|lis)/,
  /^(d[eéi][cz]|gru)/,
];

function dayOf(year = '', month: string | number = '', day = ''): string | undefined {
  const [m, d] = [Number(month), Number(day)];
  const y = Number(year) + (year.length > 2 ? 0 : Number(year) < 70 ? 2000 : 1900);
  if (!(y >= 1900 && y < 2100 && m >= 1 && m <= 12 && d >= 1 && d <= 31)) return undefined;
  return `${y}-${m < 10 ? '0' : ''}${m}-${d < 10 ? '0' : ''}${d}`;
}

const monthNamed = (name = ''): number =>
  MONTHS.findIndex((pattern) => pattern.test(name.toLowerCase())) + 1;

/**
 * Parses a cell as a date, ignoring any time zone. Returns undefined if it is not a date. A plain
 * number counts only if `epoch` is set: then `YYYYMMDD` and Unix times are accepted, and with
 * `days` also a spreadsheet's serial dates.
 */
export function readDate(cell: string, epoch?: 'seconds' | 'days'): Readings | undefined {
  if (cell.length > 60) return undefined;
  const text = cell.trim();
  const one = (day: string | undefined): Readings | undefined => (day ? [day, day] : undefined);
  let parts: (string | undefined)[] | null;
  if ((parts = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?![\d.])/.exec(text)))
    return one(dayOf(parts[1], parts[2], parts[3]));
  if ((parts = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d.-])/.exec(text))) {
    const [, a, separator, b, year] = parts;
    if (separator === '.') return one(dayOf(year, b, a));
    const readings = [dayOf(year, b, a), dayOf(year, a, b)] as const;
    return readings.some(Boolean) ? readings : undefined;
  }
  if (
    (parts = /^(?:\p{L}+,? )?(\d\d?)\.?[ -](?:de )?(\p{L}+)\.?,?[ -](?:de )?(\d{4}|\d\d)\b/u.exec(
      text,
    ))
  )
    return one(dayOf(parts[3], monthNamed(parts[2]), parts[1]));
  if ((parts = /^(?:\w{3,9},? )?([a-z]{3,9})\.? (\d\d?),? (?:[\d:]{8} \S+ )?(\d{4})\b/i.exec(text)))
    return one(dayOf(parts[3], monthNamed(parts[1]), parts[2]));
  if ((parts = (epoch ? /^(\d{4})(\d\d)(\d\d)(T\d|$)/ : /^(\d{4})(\d\d)(\d\d)T\d/).exec(text)))
    return one(dayOf(parts[1], parts[2], parts[3]));
  if (epoch && (parts = /^([12]\d{9})(\d{3}){0,3}(\.\d+)?$/.exec(text)))
    return one(new Date(Number(parts[1]) * 1000).toISOString().slice(0, 10));
  // A spreadsheet's serial date: days since 1899-12-30.
  if (epoch === 'days' && /^[2-5]\d{4}([.,]\d+)?$/.test(text))
    return one(new Date((parseInt(text) - 25_569) * DAY).toISOString().slice(0, 10));
  return undefined;
}

export interface Dates {
  readonly first: string;
  readonly last: string;
  /** The number of records in each month, keyed by `YYYY-MM`. */
  readonly months: Readonly<Record<string, number>>;
}

export function joinDates(all: readonly (Dates | undefined)[]): Dates | undefined {
  const months: Record<string, number> = {};
  let span: { first: string; last: string } | undefined;
  for (const dates of all) {
    if (!dates) continue;
    const { first, last } = span ?? dates;
    span = {
      first: dates.first < first ? dates.first : first,
      last: dates.last > last ? dates.last : last,
    };
    for (const [month, count] of Object.entries(dates.months))
      months[month] = (months[month] ?? 0) + count;
  }
  return span && { ...span, months };
}

const ABOUT_TIME = /time|date|datum|zeit|created|stamp|(_|\b)(at|ts)$/i;
const NOT_AN_EVENT =
  /birth|geburt|naissance|nacimiento|nascita|geboorte|urodz|føds|na[sș]ter|dob|bday|expir/i;

/**
 * Counts the dates in one column. An ambiguous date such as `01/02/2024` is read in whichever
 * order, day first or month first, fits more of the column's dates.
 */
export class DateTally {
  private readonly days = [new Map<string, number>(), new Map<string, number>()] as const;
  private readonly epoch?: 'seconds' | 'days';
  private differ = false;
  private misses = 0;

  constructor(private readonly column: string) {
    if (/(^|[ _.])(date|datum|day)$/i.test(column)) this.epoch = 'days';
    else if (ABOUT_TIME.test(column)) this.epoch = 'seconds';
    if (NOT_AN_EVENT.test(column)) this.misses = Infinity;
  }

  /** True once the column clearly holds no dates. Most columns hold none, and are then skipped. */
  get hopeless(): boolean {
    return this.misses > 20 && this.days[0].size + this.days[1].size === 0;
  }

  add(cell: string): void {
    if (this.hopeless) return;
    const readings = readDate(cell, this.epoch);
    if (!readings) this.misses++;
    this.differ ||= readings?.[0] !== readings?.[1];
    readings?.forEach((day, i) => day && this.days[i]?.set(day, (this.days[i].get(day) ?? 0) + 1));
  }

  result(notes: Notes): Dates | undefined {
    const [dayFirst = 0, monthFirst = 0] = this.days.map((days) =>
      [...days.values()].reduce((sum, count) => sum + count, 0),
    );
    if (Math.max(dayFirst, monthFirst) <= this.misses) return undefined;
    if (this.differ && dayFirst === monthFirst)
      notes.add({ kind: 'date-order', column: this.column });
    return joinDates(
      Array.from(this.days[monthFirst > dayFirst ? 1 : 0], ([day, count]) => ({
        first: day,
        last: day,
        months: { [day.slice(0, 7)]: count },
      })),
    );
  }
}

/** Returns the dates of the first column that holds dates. A table's records are dated by it. */
export function firstDates(tallies: Iterable<DateTally>, notes: Notes): Dates | undefined {
  for (const tally of tallies) {
    const dates = tally.result(notes);
    if (dates) return dates;
  }
  return undefined;
}
