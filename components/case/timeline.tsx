import type { ReactNode } from 'react';
import type { ChronologyRow } from '@/lib/core/events/chronology';
import { useFormats } from '../ui/use-formats';
import { useTexts } from '../ui/use-texts';

interface Props<Row> {
  readonly rows: readonly Row[];
  /** Renders a remark after a row's time, such as whether a stamp confirms it. */
  readonly dating?: (row: Row) => ReactNode;
  readonly more?: (row: Row) => ReactNode;
  /** Future dates, which are listed after the events. */
  readonly ahead?: readonly { readonly title: string; readonly day: string }[];
  readonly utc?: boolean;
}

export function Timeline<Row extends ChronologyRow>({
  rows,
  dating,
  more,
  ahead = [],
  utc,
}: Props<Row>): ReactNode {
  const { instant } = useTexts();
  const { day, time } = useFormats();
  return (
    <ol className="timeline">
      {rows.map((row) => {
        const { event } = row.entry;
        return (
          <li key={event.hash} className={row.retracted ? 'retracted' : event.type}>
            <strong>{row.title}</strong>
            {row.quote && <blockquote dir="auto">{row.quote}</blockquote>}
            {row.remark && <p className="hint">{row.remark}</p>}
            {more?.(row)}
            <p className="hint">
              {utc ? instant(event.time) : time(event.time)}
              {dating && <> · {dating(row)}</>}
            </p>
          </li>
        );
      })}
      {ahead.map((item, i) => (
        <li key={i} className="ahead">
          <strong>{item.title}</strong>
          <p className="hint">{day(item.day)}</p>
        </li>
      ))}
    </ol>
  );
}
