import { type ComponentProps, useSyncExternalStore } from 'react';

function subscribe(onChange: () => void): () => void {
  window.addEventListener('hashchange', onChange);
  return () => window.removeEventListener('hashchange', onChange);
}

/**
 * Returns the URL's fragment, without the `#`. Pages keep state there because it is never sent to a
 * server, and because the Back button works on it.
 */
export const useFragment = (): string =>
  useSyncExternalStore(subscribe, () => location.hash.slice(1));

/**
 * Navigates to a fragment. Use this instead of assigning to `location.hash`: Next.js would not know
 * that history entry, and going Back to it from another page would do nothing.
 */
export function goToFragment(fragment: string, how: 'push' | 'replace' = 'push'): void {
  history[`${how}State`](null, '', `#${fragment}`);
  dispatchEvent(new HashChangeEvent('hashchange'));
  if (how === 'push') scrollTo(0, 0);
}

/** The props of a link to a fragment. */
export const fragmentLink = (fragment: string): ComponentProps<'a'> => ({
  href: `#${fragment}`,
  onClick(event) {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    goToFragment(fragment);
  },
});
