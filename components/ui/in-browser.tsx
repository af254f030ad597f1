'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, Suspense, useSyncExternalStore } from 'react';
import { obeyLock, watchLock } from '@/lib/browser/lock';
import { Waiting } from './notice';

let hasLooked = false;

/** If “Lock” was pressed while this tab was closed or elsewhere, its storage is emptied before the page reads it. */
function isReady(): boolean {
  if (!hasLooked) obeyLock();
  return (hasLooked = true);
}

/** For what depends on keys, drafts or the fragment, none of which the server has. */
export function InBrowser({ children }: { children: ReactNode }): ReactNode {
  const t = useTranslations('common');
  const ready = useSyncExternalStore(watchLock, isReady, () => false);
  const waiting = <Waiting>{t('loading')}</Waiting>;
  return ready ? <Suspense fallback={waiting}>{children}</Suspense> : waiting;
}
