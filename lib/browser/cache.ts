import { MINUTE } from '@/lib/core/time';

export interface Cached<T> {
  get(): T | undefined;
  /** Nothing clears it. */
  set(value: T | undefined): void;
}

const PREFIX = 'handback.v1.';
const memory = new Map<string, unknown>();

/**
 * A value that is convenient to keep and harmless to lose. Browsers wipe, refuse and run out of
 * storage, and then it lasts as long as the page. `tab` ends with the tab; `browser` outlives it.
 */
export function cached<T>(scope: 'tab' | 'browser', name: string): Cached<T> {
  const key = PREFIX + name;
  const storage = (): Storage => (scope === 'tab' ? sessionStorage : localStorage);
  return {
    get() {
      try {
        const json = memory.has(key) ? null : storage().getItem(key);
        if (json !== null) memory.set(key, JSON.parse(json));
      } catch {
        // Uncached.
      }
      return memory.get(key) as T | undefined;
    },
    set(value) {
      memory.set(key, value);
      try {
        // Removed first, so that a full storage cannot leave the older value behind.
        storage().removeItem(key);
        if (value !== undefined) storage().setItem(key, JSON.stringify(value));
      } catch {
        // Uncached.
      }
    },
  };
}

/**
 * For what opens a vault. Browsers bring a tab's storage back with "reopen closed tab", so on a
 * shared computer closing the tab is not enough: the value also lapses half an hour after it was set.
 */
export function cachedSecret<T>(name: string): Cached<T> {
  const place = cached<{ value: T; until: number }>('tab', name);
  return {
    get() {
      if ((place.get()?.until ?? Infinity) < Date.now()) place.set(undefined);
      return place.get()?.value;
    },
    set: (value) => place.set(value && { value, until: Date.now() + 30 * MINUTE }),
  };
}

export function forgetTab(): void {
  for (const key of memory.keys()) memory.delete(key);
  try {
    sessionStorage.clear();
  } catch {
    // Nothing was stored.
  }
}
