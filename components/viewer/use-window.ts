import { useEffect, useState } from 'react';
import type { View } from '@/lib/core/inspect/view/lines';
import type { Page } from '@/lib/core/inspect/view/pager';
import type { Exploring } from './use-explorer';

const STEP = 100;
/** The most lines that are rendered at once, however far the user scrolls. */
const MOST = 300;

export interface LineWindow {
  readonly page?: Page;
  readonly error?: unknown;
  readonly earlier?: () => void;
  readonly later?: () => void;
}

/**
 * Loads the lines of a view that are near the scroll position. `earlier` and `later` move that
 * window, and are absent when there is nothing more in their direction.
 */
export function useWindow(explorer: Exploring['explorer'], path: string, view: View): LineWindow {
  // Toggling a tree node keeps the position. Any other change to the view starts at the top.
  const subject = JSON.stringify({ ...view, toggled: undefined });
  const [place, setPlace] = useState({ subject, from: 0, count: STEP });
  const { from, count } = place.subject === subject ? place : { from: 0, count: STEP };
  const [shown, setShown] = useState<{
    subject?: string;
    from?: number;
    count?: number;
    page?: Page;
    error?: unknown;
  }>({});

  useEffect(() => {
    const wanted = new AbortController();
    const load = async (): Promise<void> => {
      for (let reading = true; reading;) {
        const page = await explorer().page(path, view, from, count);
        if (wanted.signal.aborted) return;
        reading = page.state === 'reading';
        setShown((old) =>
          page.state === 'reading' &&
          old.subject === subject &&
          page.lines.length < (old.page?.lines.length ?? 0)
            ? old
            : { subject, from, count, page },
        );
      }
    };
    load().catch((error: unknown) => wanted.signal.aborted || setShown({ subject, error }));
    return () => wanted.abort();
  }, [explorer, path, view, subject, from, count]);

  if (shown.subject !== subject) return {};
  const { page, error } = shown;
  const move = (to: { from: number; count: number }) => (): void => {
    if (shown.from === from && shown.count === count) setPlace({ subject, ...to });
  };
  return {
    page,
    error,
    earlier: shown.from ? move({ from: Math.max(from - STEP, 0), count }) : undefined,
    later:
      page?.state === 'more'
        ? move(count < MOST ? { from, count: count + STEP } : { from: from + STEP, count })
        : undefined,
  };
}
