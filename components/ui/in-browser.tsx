'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, Suspense, useSyncExternalStore } from 'react';
import { obeyLock, watchLock } from '@/lib/browser/lock';
import { Waiting } from './notice';

let hasLooked = false;

/**
 * Always returns true. On the first call, it clears this tab's storage if “Lock” was pressed while
 * the tab was closed or showed another site. That must happen before the page reads the storage.
 */
function isReady(): boolean {
  if (!hasLooked) obeyLock();
  return (hasLooked = true);
}

/**
 * Renders its children only in the browser. Use it for anything that depends on keys, drafts or the
 * URL's fragment, none of which the server has.
 */
export function InBrowser({ children }: { children: ReactNode }): ReactNode {
  const t = useTranslations('common');
  const ready = useSyncExternalStore(watchLock, isReady, () => false);
  const waiting = <Waiting>{t('loading')}</Waiting>;
  return ready ? <Suspense fallback={waiting}>{children}</Suspense> : waiting;
}
