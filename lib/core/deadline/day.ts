import { DAY, MINUTE } from '../time';
import { isCountry, TIME_ZONES } from './countries';

/** A calendar day with no time or zone, as `2027-04-05`. Days compare as strings. */
export type Day = string;

/** Midnight UTC of the day: for arithmetic, and for formatting with `timeZone: 'UTC'`. */
export const dayAsDate = (day: Day): Date => new Date(`${day}T00:00:00Z`);

const toDay = (time: number): Day => new Date(time).toISOString().slice(0, 10);

export const addDays = (day: Day, days: number): Day =>
  toDay(dayAsDate(day).getTime() + days * DAY);

/** Returns the same date `months` later, or the last day of that month if it is too short. */
export function addMonths(day: Day, months: number): Day {
  const start = dayAsDate(day);
  const [year, month] = [start.getUTCFullYear(), start.getUTCMonth() + months];
  return toDay(Math.min(Date.UTC(year, month, start.getUTCDate()), Date.UTC(year, month + 1, 0)));
}

export const daysBetween = (from: Day, to: Day): number =>
  (dayAsDate(to).getTime() - dayAsDate(from).getTime()) / DAY;

export const isWeekend = (day: Day): boolean => [0, 6].includes(dayAsDate(day).getUTCDay());

/** Outside the EEA we count in UTC. */
export const timeZoneOf = (country: string | undefined): string =>
  isCountry(country) ? TIME_ZONES[country] : 'UTC';

/** Returns the calendar day on which `instant` falls in this device's time zone. */
export function localDay(instant: string): Day {
  const time = new Date(instant);
  return toDay(time.getTime() - time.getTimezoneOffset() * MINUTE);
}

/** Returns the calendar day on which `time` falls in `country`, where the company has its seat. */
export function dayIn(country: string | undefined, time: Date): Day {
  const timeZone = timeZoneOf(country);
  const format = new Intl.DateTimeFormat('en', {
    timeZone,
    year: 'numeric',
    month: '2-digit',
    day: '2-digit',
  });
  const parts = new Map(format.formatToParts(time).map(({ type, value }) => [type, value]));
  return [parts.get('year'), parts.get('month'), parts.get('day')].join('-');
}
