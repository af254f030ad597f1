'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, Suspense, useSyncExternalStore } from 'react';
import { Waiting } from './notice';

const never = () => (): void => undefined;

/** For what depends on keys, drafts or the fragment, none of which the server has. */
export function InBrowser({ children }: { children: ReactNode }): ReactNode {
  const t = useTranslations('common');
  const ready = useSyncExternalStore(
    never,
    () => true,
    () => false,
  );
  const waiting = <Waiting>{t('loading')}</Waiting>;
  return ready ? <Suspense fallback={waiting}>{children}</Suspense> : waiting;
}
