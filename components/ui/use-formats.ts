import { useFormatter } from 'next-intl';
import { type Day, dayAsDate, localDay } from '@/lib/core/deadline/day';

interface Formats {
  /** Formats a day, as in "5 April 2027". For an instant, it uses the reader's own time zone. */
  readonly day: (day: Day) => string;
  /** Formats a date and time in the reader's own time zone. */
  readonly time: (instant: string) => string;
  readonly size: (bytes: number) => string;
}

const UNITS = ['byte', 'kilobyte', 'megabyte', 'gigabyte', 'terabyte'];

export function useFormats(): Formats {
  const format = useFormatter();
  return {
    day: (day) =>
      format.dateTime(dayAsDate(day.includes('T') ? localDay(day) : day), { dateStyle: 'long' }),
    time: (instant) =>
      format.dateTime(new Date(instant), {
        dateStyle: 'long',
        timeStyle: 'short',
        timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
      }),
    size(bytes) {
      const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), UNITS.length - 1);
      const unitDisplay = power === 0 ? 'long' : 'short';
      return format.number(bytes / 1000 ** power, {
        style: 'unit',
        unit: UNITS[power],
        unitDisplay,
        maximumFractionDigits: 1,
      });
    },
  };
}
