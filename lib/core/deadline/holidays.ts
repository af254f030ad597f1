// The holiday data is large: pages import this module lazily.
import HolidayRules from 'date-holidays';
import { LANGUAGE_CODES } from '../text/language';
import { DAY } from '../time';
import { isCountry } from './countries';
import { addDays, type Day } from './day';
import type { Holidays, Translations } from './deadline';

const years = new Map<string, ReadonlyMap<Day, string>>();
const translations = new Map<string, Translations>();

/** Returns the public and bank holidays of an EEA state, or undefined for any other country. */
export function holidaysOf(country: string | undefined): Holidays | undefined {
  if (!isCountry(country)) return undefined;
  return {
    nationwide: (day) => yearOf(country, day.slice(0, 4), false).get(day),
    regional: (day) => yearOf(country, day.slice(0, 4), true).get(day),
    translations: (name) => translations.get(name),
  };
}

function yearOf(country: string, year: string, regional: boolean): ReadonlyMap<Day, string> {
  const key = [country, year, regional].join();
  const known = years.get(key);
  if (known) return known;

  const days = new Map<Day, string>();
  const rules = new HolidayRules();
  const states = rules.getStates(country) as Record<string, string> | undefined;
  for (const state of regional ? Object.keys(states ?? {}) : [undefined]) {
    rules.init({ country, state }, { types: ['public', 'bank'] });
    for (const { date, start, end, name, rule } of rules.getHolidays(year, 'en')) {
      const names = (rules.getRule(rule) as { name?: Translations } | undefined)?.name;
      translations.set(
        name,
        Object.fromEntries(LANGUAGE_CODES.map((code) => [code, names?.[code]])),
      );
      // One holiday can span several days. A half day counts as a holiday, since that gives the
      // later deadline.
      const length = Math.max(1, Math.round((end.getTime() - start.getTime()) / DAY));
      for (let i = 0; i < length; i++) days.set(addDays(date.slice(0, 10), i), name);
    }
  }
  years.set(key, days);
  return days;
}
