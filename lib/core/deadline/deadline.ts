import { addDays, addMonths, type Day, isWeekend } from './day';

/** Names the public holiday that falls on a day, if one does. */
export type Holidays = (day: Day) => string | undefined;

export type DeadlineStep =
  | { readonly kind: 'received' | 'one-month' | 'weekend' | 'last-day'; readonly day: Day }
  | { readonly kind: 'holiday'; readonly day: Day; readonly name: string };

export interface Deadline {
  readonly lastDay: Day;
  /** How the day was worked out, in order. */
  readonly steps: readonly DeadlineStep[];
}

/** Article 12(3) GDPR, counted by Article 3 of Regulation 1182/71. */
export function deadline(received: Day, holidayOn: Holidays): Deadline {
  let day = addMonths(received, 1);
  const steps: DeadlineStep[] = [
    { kind: 'received', day: received },
    { kind: 'one-month', day },
  ];
  for (; ; day = addDays(day, 1)) {
    const name = holidayOn(day);
    if (name) steps.push({ kind: 'holiday', day, name });
    else if (isWeekend(day)) steps.push({ kind: 'weekend', day });
    else return { lastDay: day, steps: [...steps, { kind: 'last-day', day }] };
  }
}
