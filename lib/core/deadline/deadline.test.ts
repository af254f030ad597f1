import fc from 'fast-check';
import { expect, test } from 'vitest';
import { COUNTRIES, TIME_ZONES } from './countries';
import { addDays, dayIn } from './day';
import { deadline } from './deadline';
import { holidaysOf } from './holidays';

test.each([
  ['2027-03-05', 'DE', '2027-04-05', 'EDPB example 32'],
  ['2026-08-31', 'DE', '2026-09-30', 'EDPB example 33'],
  ['2026-09-30', 'DE', '2026-10-30', 'a month’s end does not map to a month’s end'],
  ['2026-03-05', 'DE', '2026-04-07', 'Sunday, then Easter Monday'],
  ['2026-11-25', 'DE', '2026-12-28', 'Christmas, then the weekend'],
  ['2027-01-31', 'DE', '2027-03-01', '28 February is a Sunday'],
  ['2028-01-31', 'DE', '2028-02-29', 'leap year'],
  ['2027-09-25', 'IE', '2027-10-26', 'October holiday'],
])('received %s in %s gives %s: %s', (received, country, lastDay) => {
  expect(deadline(received, holidaysOf(country)).lastDay).toBe(lastDay);
});

test('an extension counts three months from receipt', () => {
  expect(deadline('2027-01-31', holidaysOf('DE'), { extended: true }).lastDay).toBe('2027-04-30');
});

test('paused days are added before rolling, and both dates are given', () => {
  expect(deadline('2026-03-05', holidaysOf('DE'), { pausedDays: 6 })).toMatchObject({
    lastDay: '2026-04-13',
    steps: [
      {},
      { day: '2026-04-05' },
      { kind: 'paused', day: '2026-04-11', otherwise: '2026-04-07' },
      {},
      {},
      {},
    ],
  });
});

test('where the region or the place is not known, a later day is the safe one', () => {
  expect(deadline('2026-12-06', holidaysOf('DE'))).toMatchObject({
    lastDay: '2027-01-06',
    safeDay: '2027-01-07',
  });
  expect(deadline('2027-03-05', holidaysOf('DE'))).toMatchObject({
    lastDay: '2027-04-05',
    safeDay: '2027-04-05',
  });
  expect(deadline('2027-03-05', holidaysOf(undefined))).toMatchObject({
    lastDay: '2027-04-05',
    safeDay: '2027-04-06',
  });
});

const days = fc.noBias(fc.nat(5 * 365)).map((offset) => addDays('2026-01-01', offset));

test('there are 30 states', () => {
  expect(new Set(COUNTRIES).size).toBe(30);
});

test.each(COUNTRIES)(
  '%s: the last day is the first working day from the same date on',
  (country) => {
    const holidays = holidaysOf(country);
    const holidayOn = holidays.nationwide;
    const working = (day) => !holidayOn(day) && new Date(day).getUTCDay() % 6 !== 0;
    expect(holidayOn('2027-12-25')).toBeTruthy();
    fc.assert(
      fc.property(days, fc.boolean(), (received, extended) => {
        // Compute the expected day independently: take the last day of the target month whose day
        // of the month is no later than that of receipt.
        const monthOf = (day) => Number(day.slice(0, 4)) * 12 + Number(day.slice(5, 7));
        const target = monthOf(received) + (extended ? 3 : 1);
        let expected = Array.from({ length: 95 }, (_, i) => addDays(received, i)).findLast(
          (day) => monthOf(day) === target && day.slice(8) <= received.slice(8),
        );
        while (!working(expected)) expected = addDays(expected, 1);

        expect(deadline(received, holidays, { extended }).lastDay).toBe(expected);
        expect(deadline(addDays(received, 1), holidays, { extended }).lastDay >= expected).toBe(
          true,
        );
      }),
      { numRuns: 60 },
    );
  },
);

const WINTER_OFFSETS = {
  IE: 0,
  IS: 0,
  PT: 0,
  BG: 2,
  CY: 2,
  EE: 2,
  FI: 2,
  GR: 2,
  LT: 2,
  LV: 2,
  RO: 2,
};

/**
 * Directive 2000/84/EC: summer time runs from the last Sunday in March to the last Sunday in
 * October. Iceland has no summer time.
 */
function offsetAtMidnight(country, day) {
  const lastSunday = (month) =>
    addDays(
      `${day.slice(0, 4)}-${month}-31`,
      -new Date(`${day.slice(0, 4)}-${month}-31`).getUTCDay(),
    );
  const summer = country !== 'IS' && day > lastSunday('03') && day <= lastSunday('10');
  return (WINTER_OFFSETS[country] ?? 1) + Number(summer);
}

test.each(Object.entries(TIME_ZONES))('%s: the day turns at midnight in %s', (country) => {
  fc.assert(
    fc.property(days, fc.integer({ min: 1, max: 3600 }), (day, seconds) => {
      const midnight = Date.parse(day) - offsetAtMidnight(country, day) * 3_600_000;
      expect(dayIn(country, new Date(midnight - seconds * 1000))).toBe(addDays(day, -1));
      expect(dayIn(country, new Date(midnight + (seconds - 1) * 1000))).toBe(day);
    }),
    {
      numRuns: 25,
      examples: ['2027-03-28', '2027-03-29', '2027-10-31', '2027-11-01'].map((day) => [day, 1]),
    },
  );
});
