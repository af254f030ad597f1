import * as z from 'zod';
import { COUNTRIES, isCountry } from '@/lib/core/deadline/countries';
import { dayIn } from '@/lib/core/deadline/day';
import { deadline } from '@/lib/core/deadline/deadline';
import { stepText } from '@/lib/core/deadline/deadline-text';
import { holidaysOf } from '@/lib/core/deadline/holidays';
import { UsageError } from './failure';

export interface DeadlineOptions {
  readonly received: string;
  readonly country: string;
  readonly extended?: boolean;
  readonly pausedDays?: string;
  readonly json?: boolean;
}

export function printDeadline({
  received,
  country: typed,
  extended,
  pausedDays = '0',
  json,
}: DeadlineOptions): void {
  // EU texts write Greece as EL.
  const country = typed.trim().toUpperCase().replace(/^EL$/, 'GR');
  if (!isCountry(country))
    throw new UsageError(`--country must be one of the EEA states: ${COUNTRIES.join(' ')}.`);
  if (!/^\d{1,4}$/.test(pausedDays))
    throw new UsageError('--paused-days must be a whole number of days.');

  const { lastDay, steps } = deadline(readDay(received.trim(), country), holidaysOf(country), {
    extended,
    pausedDays: Number(pausedDays),
  });
  const explained = steps.map((step) => ({ ...step, text: stepText(step) }));
  console.log(
    json
      ? JSON.stringify({ lastDay, steps: explained })
      : [lastDay, ...explained.map(({ text }) => `  ${text}`)].join('\n'),
  );
}

/** Accepts only an ISO date, or an ISO time with its offset. A form such as 03/05 is ambiguous. */
function readDay(text: string, country: string): string {
  if (/^2\d{3}-/.test(text)) {
    if (z.iso.date().safeParse(text).success) return text;
    if (
      z.iso.datetime({ offset: true }).safeParse(text.replace(/(T\d\d:\d\d)(?=[Z+-])/, '$1:00'))
        .success
    )
      return dayIn(country, new Date(text));
  }
  throw new UsageError(
    '--received must be a real date such as 2027-03-05, or a time with its offset such as 2027-03-05T23:30:00+01:00.',
  );
}
