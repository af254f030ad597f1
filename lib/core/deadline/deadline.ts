import { addDays, addMonths, type Day, isWeekend } from './day';

/** Names the public holiday that falls on a day, if one does. */
export type Holidays = (day: Day) => string | undefined;

export type DeadlineStep =
  | {
      readonly kind: 'received' | 'one-month' | 'three-months' | 'weekend' | 'last-day';
      readonly day: Day;
    }
  | { readonly kind: 'paused'; readonly day: Day; readonly days: number; readonly otherwise: Day }
  | { readonly kind: 'holiday'; readonly day: Day; readonly name: string };

export interface Deadline {
  readonly lastDay: Day;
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
  holidayOn: Holidays,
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
      otherwise: deadline(received, holidayOn, { extended }).lastDay,
    });
  }
  for (; ; day = addDays(day, 1)) {
    const name = holidayOn(day);
    if (name) steps.push({ kind: 'holiday', day, name });
    else if (isWeekend(day)) steps.push({ kind: 'weekend', day });
    else return { lastDay: day, steps: [...steps, { kind: 'last-day', day }] };
  }
}
