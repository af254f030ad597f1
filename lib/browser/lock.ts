import { cached, forgetTab, readsSecrets } from './cache';

// “Lock” is for leaving a shared computer, so it holds for every tab, also one that is reopened later.

const newest = cached<string>('browser', 'lock');
const obeyed = cached<string>('tab', 'lock');

/** Removes the keys and drafts of this tab, and has the other tabs do the same. */
export function lockEveryTab(): void {
  newest.set(crypto.randomUUID());
  obeyLock();
}

/** Empties this tab if “Lock” was pressed since it last looked, and says whether it was. */
export function obeyLock(): boolean {
  const lock = newest.get();
  if (lock === undefined || lock === obeyed.get()) return false;
  forgetTab();
  obeyed.set(lock);
  return true;
}

/** Loads a page that may show unlocked data anew when another tab locks. It returns a function that stops the watching. */
export function watchLock(): () => void {
  const check = (): void => {
    if (readsSecrets() && obeyLock()) location.reload();
  };
  // A page that the Back button brings back has missed the storage event.
  const events = ['storage', 'pageshow'];
  for (const event of events) addEventListener(event, check);
  return () => events.forEach((event) => removeEventListener(event, check));
}
