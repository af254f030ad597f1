// The holiday data is large: pages import this module lazily.
import HolidayRules from 'date-holidays';
import { DAY } from '../time';
import { isCountry } from './countries';
import { addDays, type Day } from './day';
import type { Holidays } from './deadline';

const years = new Map<string, ReadonlyMap<Day, string>>();

/** The nationwide public and bank holidays of an EEA state. Elsewhere none are known. */
export function holidaysOf(country: string | undefined): Holidays {
  return (day) => (isCountry(country) ? yearOf(country, day.slice(0, 4)).get(day) : undefined);
}

function yearOf(country: string, year: string): ReadonlyMap<Day, string> {
  const known = years.get(country + year);
  if (known) return known;

  const days = new Map<Day, string>();
  const rules = new HolidayRules(country, { types: ['public', 'bank'] });
  for (const { date, start, end, name } of rules.getHolidays(year, 'en')) {
    // One entry can span several days. A half day counts, since that gives the later date.
    const length = Math.max(1, Math.round((end.getTime() - start.getTime()) / DAY));
    for (let i = 0; i < length; i++) days.set(addDays(date.slice(0, 10), i), name);
  }
  years.set(country + year, days);
  return days;
}
