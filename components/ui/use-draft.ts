import { useRef, useState } from 'react';
import { cached } from '@/lib/browser/cache';

/** Holds a form's values so that they survive a reload. Call `discard` once they have been sent. */
export function useDraft<T extends object>(
  name: string,
  initial: T,
): [draft: T, edit: (change: Partial<T>) => void, discard: () => void] {
  const saved = cached<T>('tab', `draft.${name}`);
  const [draft, setDraft] = useState<T>(() => ({ ...initial, ...saved.get() }));
  const set = (value: T | undefined): void => {
    saved.set(value);
    setDraft(value ?? initial);
  };
  return [draft, (change) => set({ ...draft, ...change }), () => set(undefined)];
}

/**
 * Returns a function that caches the result of `prepare` for as long as the input is the same. If
 * the user presses the button again after a lost response, the identical call is repeated. The
 * server recognises the repeat, and does not act twice.
 */
export function usePrepared<T>(): (input: unknown, prepare: () => Promise<T>) => Promise<T> {
  const last = useRef<{ input: string; prepared: T }>(undefined);
  return async (given, prepare) => {
    const input = JSON.stringify(given);
    if (last.current?.input !== input) last.current = { input, prepared: await prepare() };
    return last.current.prepared;
  };
}
