import type { Language } from '../text/language';
import { addDays, addMonths, type Day, isWeekend } from './day';

/** `nationwide` and `regional` return the name of the public holiday on a day, if there is one. */
export interface Holidays {
  readonly nationwide: (day: Day) => string | undefined;
  /** Finds a holiday that is observed in at least one region of the country. */
  readonly regional: (day: Day) => string | undefined;
  /** Translates a name that `nationwide` or `regional` returned. */
  readonly translations?: (name: string) => Translations | undefined;
}

export type Translations = Partial<Record<Language, string>>;

export type DeadlineStep =
  | {
      readonly kind:
        'received' | 'one-month' | 'three-months' | 'weekend' | 'last-day' | 'unknown-place';
      readonly day: Day;
    }
  | { readonly kind: 'paused'; readonly day: Day; readonly days: number; readonly otherwise: Day }
  | {
      readonly kind: 'holiday' | 'regional';
      readonly day: Day;
      readonly name: string;
      readonly names?: Translations;
    };

export interface Deadline {
  readonly lastDay: Day;
  /**
   * The last day if the company is in whichever place gives it the most time. No answer is called
   * late until this day has passed.
   */
  readonly safeDay: Day;
  /** How the day was worked out, in order. */
  readonly steps: readonly DeadlineStep[];
}

export interface Adjustments {
  /** An extended deadline is three months from receipt, not two months from the first deadline. */
  readonly extended?: boolean;
  /**
   * Days for which the clock was stopped. The law does not say how to count a pause, so we add
   * these days first and then move on to the next working day.
   */
  readonly pausedDays?: number;
}

/** Computes the deadline of Article 12(3) GDPR, counted by Article 3 of Regulation 1182/71. */
export function deadline(
  received: Day,
  holidays: Holidays | undefined,
  { extended = false, pausedDays = 0 }: Adjustments = {},
): Deadline {
  let day = addMonths(received, extended ? 3 : 1);
  const steps: DeadlineStep[] = [
    { kind: 'received', day: received },
    { kind: extended ? 'three-months' : 'one-month', day },
  ];
  if (pausedDays > 0) {
    day = addDays(day, pausedDays);
    steps.push({
      kind: 'paused',
      day,
      days: pausedDays,
      otherwise: deadline(received, holidays, { extended }).lastDay,
    });
  }
  for (; ; day = addDays(day, 1)) {
    const name = holidays?.nationwide(day);
    if (name) steps.push({ kind: 'holiday', day, name, names: holidays?.translations?.(name) });
    else if (isWeekend(day)) steps.push({ kind: 'weekend', day });
    else break;
  }
  const grace = graceAfter(day, holidays);
  return {
    lastDay: day,
    safeDay: grace?.day ?? day,
    steps: [...steps, { kind: 'last-day', day }, ...(grace ? [grace] : [])],
  };
}

/**
 * Returns a step with a later day if `lastDay` might be a holiday where the company is. A request
 * names at most a country, never a region, so in doubt the company gets the later date.
 */
function graceAfter(lastDay: Day, holidays: Holidays | undefined): DeadlineStep | undefined {
  if (!holidays) return { kind: 'unknown-place', day: addDays(lastDay, 1) };
  const name = holidays.regional(lastDay);
  let day = lastDay;
  while (holidays.regional(day) ?? holidays.nationwide(day) ?? isWeekend(day))
    day = addDays(day, 1);
  return name === undefined
    ? undefined
    : { kind: 'regional', day, name, names: holidays.translations?.(name) };
}
