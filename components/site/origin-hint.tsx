'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, useEffect, useSyncExternalStore } from 'react';
import { Notice } from '../ui/notice';

const never = () => (): void => undefined;

/**
 * Warns if the page was opened under an origin other than the instance's, and redirects from
 * 127.0.0.1 to localhost. Passkeys and links are tied to one origin, and do not work under another
 * name for the same server.
 */
export function OriginHint({ origin }: { origin: string }): ReactNode {
  const t = useTranslations('site');
  const actual = useSyncExternalStore(
    never,
    () => location.origin,
    () => origin,
  );
  const sameMachine = actual !== origin && actual.replace('//127.0.0.1', '//localhost') === origin;
  useEffect(() => {
    if (sameMachine) location.replace(origin + location.pathname + location.hash);
  }, [sameMachine, origin]);
  if (actual === origin || sameMachine) return null;
  return (
    <Notice tone="warn">
      {t.rich('otherOrigin', { origin, link: (text) => <a href={origin}>{text}</a> })}
    </Notice>
  );
}
