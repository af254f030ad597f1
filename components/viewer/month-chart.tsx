import { useFormatter, useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { Dates } from '@/lib/core/inspect/tables/dates';
import { useFormats } from '../ui/use-formats';

const MOST_MONTHS = 48;
const HEIGHT = 60;

const monthNumber = (day: string): number =>
  Number(day.slice(0, 4)) * 12 + Number(day.slice(5, 7)) - 1;

/** A bar chart of the number of records in each month, or in each year if the span is long. */
export function MonthChart({ dates: { first, last, months } }: { dates: Dates }): ReactNode {
  const t = useTranslations('viewer.overview');
  const format = useFormatter();
  const { day } = useFormats();
  const span = monthNumber(last) - monthNumber(first) < MOST_MONTHS ? 1 : 12;
  const [start = 0, end = 0] = [first, last].map((one) => Math.floor(monthNumber(one) / span));
  const counts = Array.from({ length: end - start + 1 }, () => 0);
  for (const [month, count] of Object.entries(months)) {
    const at = Math.floor(monthNumber(month) / span) - start;
    counts[at] = (counts[at] ?? 0) + count;
  }
  const most = Math.max(...counts);
  const nameOf = (at: number): string =>
    format.dateTime(Date.UTC(0, (start + at) * span - 1900 * 12), {
      year: 'numeric',
      month: span === 1 ? 'short' : undefined,
    });
  const caption = t('chart', {
    unit: span === 1 ? 'month' : 'year',
    most,
    when: nameOf(counts.indexOf(most)),
  });
  const slots = Math.max(counts.length, 6);
  return (
    <figure className="chart">
      <svg viewBox={`0 0 ${slots * 10} ${HEIGHT}`} preserveAspectRatio="none" aria-hidden>
        {counts.map((count, at) => {
          const height = count && Math.max((count / most) * HEIGHT, 1);
          return (
            <rect key={at} x={at * 10 + 1} y={HEIGHT - height} width={8} height={height}>
              <title>{`${nameOf(at)}: ${format.number(count)}`}</title>
            </rect>
          );
        })}
      </svg>
      <figcaption className="hint">
        {t('span', { first: day(first), last: day(last) })} {caption}
      </figcaption>
    </figure>
  );
}
