import type { Language } from '../text/language';
import { addDays, addMonths, type Day, isWeekend } from './day';

/** Each names the public holiday that falls on a day, if one does. */
export interface Holidays {
  readonly nationwide: (day: Day) => string | undefined;
  /** In any one region. */
  readonly regional: (day: Day) => string | undefined;
  /** What a holiday that was named is called in other languages. */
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
  /** The last day if the company's place is the most favourable. Nothing is called late until after it. */
  readonly safeDay: Day;
  /** How the day was worked out, in order. */
  readonly steps: readonly DeadlineStep[];
}

export interface Adjustments {
  /** Three months from receipt, and not two more from the first deadline. */
  readonly extended?: boolean;
  /** The law gives no arithmetic for a pause. The days are added before rolling to a working day. */
  readonly pausedDays?: number;
}

/** Article 12(3) GDPR, counted by Article 3 of Regulation 1182/71. */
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

/** A request names a country at most, and not its region. When unsure, the later date. */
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
