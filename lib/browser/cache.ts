import { MINUTE } from '@/lib/core/time';

export interface Cached<T> {
  get(): T | undefined;
  /** Setting undefined removes the value. */
  set(value: T | undefined): void;
}

const PREFIX = 'handback.v1.';

/** Each value as last read or written, with the JSON that the storage held for it. */
const memory = new Map<string, { value: unknown; json: string | null }>();
const changes = new EventTarget();

/**
 * A value that is convenient to keep and harmless to lose. Browser storage can be wiped, refused or
 * full, and if it is unavailable the value lasts only as long as the page.
 *
 * A `tab` value ends with the tab. A `browser` value outlives the tab and is shared with other
 * tabs, so it is read from the storage each time.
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
        // The storage is unreadable, so use the value in memory.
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
        // The storage is unavailable, so the value stays in memory only.
      }
      changes.dispatchEvent(new Event('change'));
    },
  };
}

/** Stores a value. If that fails, as when the storage is full, it removes the outdated value. */
function store(storage: Storage, key: string, json: string): void {
  try {
    storage.setItem(key, json);
  } catch (error) {
    storage.removeItem(key);
    throw error;
  }
}

/**
 * Calls `onChange` when this tab or another changes any cached value. Returns a function that stops
 * watching.
 */
export function watchCached(onChange: () => void): () => void {
  changes.addEventListener('change', onChange);
  addEventListener('storage', onChange);
  return () => {
    changes.removeEventListener('change', onChange);
    removeEventListener('storage', onChange);
  };
}

let hasReadSecret = false;

/** Whether this page has asked for a `cachedSecret`, and so is one that can be unlocked. */
export const readsSecrets = (): boolean => hasReadSecret;

/**
 * A `tab` value for a secret that opens a vault. It also expires half an hour after it was set. On
 * a shared computer, closing the tab is not enough, because "reopen closed tab" restores its
 * storage.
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
