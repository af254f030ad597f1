import { cached, forgetTab, readsSecrets } from './cache';

// “Lock” is for leaving a shared computer, so it applies to every tab, even one that is reopened
// later. Each press stores a new id for the browser, and each tab remembers the last id it obeyed.

const newest = cached<string>('browser', 'lock');
const obeyed = cached<string>('tab', 'lock');

/** Removes the keys and drafts of this tab, and has the other tabs do the same. */
export function lockEveryTab(): void {
  newest.set(crypto.randomUUID());
  obeyLock();
}

/** Clears this tab's storage if “Lock” was pressed since the last check. Returns true if it did. */
export function obeyLock(): boolean {
  const lock = newest.get();
  if (lock === undefined || lock === obeyed.get()) return false;
  forgetTab();
  obeyed.set(lock);
  return true;
}

/**
 * Reloads this page when another tab locks, if the page may be showing unlocked data. Returns a
 * function that stops watching.
 */
export function watchLock(): () => void {
  const check = (): void => {
    if (readsSecrets() && obeyLock()) location.reload();
  };
  // A page that the Back button brings back has missed the storage event.
  const events = ['storage', 'pageshow'];
  for (const event of events) addEventListener(event, check);
  return () => events.forEach((event) => removeEventListener(event, check));
}
