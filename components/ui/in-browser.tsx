'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, useSyncExternalStore } from 'react';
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
  return ready ? children : <Waiting>{t('loading')}</Waiting>;
}
