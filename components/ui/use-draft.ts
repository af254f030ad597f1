import { useRef, useState } from 'react';
import { cached } from '@/lib/browser/cache';

/** A form's values, which outlast a reload. `discard` is for when they have been sent. */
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
 * Prepares something once for the same input. Pressing again after a lost answer then repeats the
 * very same call, which the server recognises, and does not make a second one.
 */
export function usePrepared<T>(): (input: unknown, prepare: () => Promise<T>) => Promise<T> {
  const last = useRef<{ input: string; prepared: T }>(undefined);
  return async (given, prepare) => {
    const input = JSON.stringify(given);
    if (last.current?.input !== input) last.current = { input, prepared: await prepare() };
    return last.current.prepared;
  };
}
