import { useTranslations } from 'next-intl';
import { type ReactNode, type UIEvent, useLayoutEffect, useRef, useState } from 'react';
import type { View } from '@/lib/core/inspect/view/lines';
import type { Page } from '@/lib/core/inspect/view/pager';
import { Actions, Button } from '../ui/button';
import type { LineWindow } from './use-window';

interface Props extends LineWindow {
  readonly page: Page;
  readonly mode: View['mode'];
  readonly onToggle: (number: number) => void;
}

const NEAR_PX = 400;
const COLUMNS = 40;

export function LineList({
  page: { lines, columns = [] },
  mode,
  earlier,
  later,
  onToggle,
}: Props): ReactNode {
  const t = useTranslations('viewer.file');
  const [left, setLeft] = useState(0);
  const box = useRef<HTMLDivElement>(null);
  /**
   * A visible line and its last position. When lines are added or removed above it, the list
   * scrolls so that this line stays in place.
   */
  const anchor = useRef<{ line: HTMLElement; top: number }>(undefined);
  useLayoutEffect(() => {
    const { line, top = 0 } = anchor.current ?? {};
    if (!box.current || !line?.isConnected) return;
    box.current.scrollTop += line.offsetTop - top;
    anchor.current = { line, top: line.offsetTop };
  });
  const onScroll = ({ currentTarget: region }: UIEvent<HTMLDivElement>): void => {
    const { scrollTop, scrollHeight, clientHeight } = region;
    const line = Array.from(region.querySelectorAll<HTMLElement>('[data-line]')).find(
      ({ offsetTop }) => offsetTop >= scrollTop,
    );
    anchor.current = line && { line, top: line.offsetTop };
    if (scrollHeight - scrollTop - clientHeight < NEAR_PX) later?.();
    else if (scrollTop < NEAR_PX) earlier?.();
  };

  const shown = columns.slice(left, left + COLUMNS);
  const table = (
    <table>
      <thead>
        <tr>
          <th scope="col">{t('number')}</th>
          {shown.map((column) => (
            <th key={column} scope="col" dir="auto">
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {lines.map(({ number, cells }) => (
          <tr key={number} data-line>
            <th scope="row">{number}</th>
            {shown.map((column, i) => (
              <td
                key={column}
                dir="auto"
                className={(cells[left + i]?.length ?? 0) > 50 ? 'long' : undefined}
              >
                {cells[left + i]}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
  const outline = lines.map(({ number, depth = 0, open, cells: [name, value] }) => (
    <div
      key={number}
      className="node"
      data-line
      style={{ paddingInlineStart: `${Math.min(depth, 12) * 1.1 + 0.75}rem` }}
    >
      {open === undefined ? (
        <>
          <bdi className="muted">{name}</bdi> <bdi>{value}</bdi>
        </>
      ) : (
        <button type="button" aria-expanded={open} onClick={() => onToggle(number)}>
          <bdi>{name || '""'}</bdi>
        </button>
      )}
    </div>
  ));
  const text = lines.map(({ number, cells }) => (
    <p key={number} className="text-line" data-line dir="auto">
      {cells[0]}
    </p>
  ));

  return (
    <>
      <div
        className="lines"
        role="region"
        aria-label={t(`modes.${mode}`)}
        tabIndex={0}
        translate="no"
        ref={box}
        onScroll={onScroll}
      >
        {{ table, tree: outline, text }[mode]}
      </div>
      {columns.length > COLUMNS && (
        <Actions>
          <span className="hint">
            {t('columns', { from: left + 1, to: left + shown.length, count: columns.length })}
          </span>
          <Button
            look="link"
            onClick={() => setLeft(left + COLUMNS < columns.length ? left + COLUMNS : 0)}
          >
            {t('nextColumns')}
          </Button>
        </Actions>
      )}
    </>
  );
}
