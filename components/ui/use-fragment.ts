import { useSyncExternalStore } from 'react';

function subscribe(onChange: () => void): () => void {
  window.addEventListener('hashchange', onChange);
  return () => window.removeEventListener('hashchange', onChange);
}

/** What follows the `#`. It reaches no server, and the Back button works on it. */
export const useFragment = (): string =>
  useSyncExternalStore(subscribe, () => location.hash.slice(1));

export function goToFragment(fragment: string): void {
  location.hash = fragment;
  scrollTo(0, 0);
}
