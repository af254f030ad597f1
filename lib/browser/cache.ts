import { MINUTE } from '@/lib/core/time';

export interface Cached<T> {
  get(): T | undefined;
  /** Nothing clears it. */
  set(value: T | undefined): void;
}

const PREFIX = 'handback.v1.';

/** Each value as last read or written, and the stored text that it stands for. */
const memory = new Map<string, { value: unknown; json: string | null }>();
const changes = new EventTarget();

/**
 * A value that is convenient to keep and harmless to lose. Browsers wipe, refuse and run out of
 * storage, and then it lasts as long as the page. `tab` ends with the tab. `browser` outlives it, and
 * is shared with the other tabs, so it is read anew each time.
 */
export function cached<T>(scope: 'tab' | 'browser', name: string): Cached<T> {
  const key = PREFIX + name;
  const slot = `${scope} ${key}`;
  const storage = (): Storage => (scope === 'tab' ? sessionStorage : localStorage);
  return {
    get() {
      try {
        const known = memory.get(slot);
        const json = known && scope === 'tab' ? known.json : storage().getItem(key);
        if (json !== known?.json)
          memory.set(slot, { json, value: json === null ? undefined : JSON.parse(json) });
      } catch {
        // Uncached.
      }
      return memory.get(slot)?.value as T | undefined;
    },
    set(value) {
      memory.set(slot, { value, json: null });
      try {
        const json = value === undefined ? null : JSON.stringify(value);
        if (json === null) storage().removeItem(key);
        else store(storage(), key, json);
        memory.set(slot, { value, json });
      } catch {
        // Uncached.
      }
      changes.dispatchEvent(new Event('change'));
    },
  };
}

/** A full storage must not leave the older value behind. */
function store(storage: Storage, key: string, json: string): void {
  try {
    storage.setItem(key, json);
  } catch (error) {
    storage.removeItem(key);
    throw error;
  }
}

/** Calls back when this tab or another has changed any cached value. It returns a function that stops the watching. */
export function watchCached(onChange: () => void): () => void {
  changes.addEventListener('change', onChange);
  addEventListener('storage', onChange);
  return () => {
    changes.removeEventListener('change', onChange);
    removeEventListener('storage', onChange);
  };
}

let hasReadSecret = false;

/** Whether this page is one that can be unlocked. */
export const readsSecrets = (): boolean => hasReadSecret;

/**
 * For what opens a vault. Browsers bring a tab's storage back with "reopen closed tab", so on a
 * shared computer closing the tab is not enough: the value also lapses half an hour after it was set.
 */
export function cachedSecret<T>(name: string): Cached<T> {
  const place = cached<{ value: T; until: number }>('tab', name);
  return {
    get() {
      hasReadSecret = true;
      if ((place.get()?.until ?? Infinity) < Date.now()) place.set(undefined);
      return place.get()?.value;
    },
    set: (value) => place.set(value && { value, until: Date.now() + 30 * MINUTE }),
  };
}

export function forgetTab(): void {
  for (const slot of memory.keys()) if (slot.startsWith('tab ')) memory.delete(slot);
  try {
    sessionStorage.clear();
  } catch {
    // Nothing was stored.
  }
}
