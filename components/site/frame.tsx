import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { Icon } from '../ui/icon';
import { Notice } from '../ui/notice';
import { Footer } from './footer';
import { OriginHint } from './origin-hint';
import { SiteLanguage } from './site-language';
import { SkipLink } from './skip-link';

// The site uses plain `<a>` links. Next.js's `<Link>` prefetches, so the first page would load
// every other page's script too.

export function Frame({
  instance,
  children,
}: {
  instance: InstanceDescription;
  children: ReactNode;
}): ReactNode {
  const t = useTranslations('site');
  const mailbox = (text: ReactNode): ReactNode => (
    <a href="/mailbox" target="_blank">
      {text}
    </a>
  );
  return (
    <>
      <SkipLink>{t('skip')}</SkipLink>
      <header className="masthead">
        {instance.practice && <p className="practice-banner">{t.rich('practice', { mailbox })}</p>}
        <div className="page spread">
          <a className="brand" href="/">
            <Icon name="logo" /> Handback
          </a>
          <nav aria-label={t('mainNavigation')}>
            <a href="/request">{t('newRequest')}</a>
            <a href="/cases">{t('myRequests')}</a>
          </nav>
          <SiteLanguage />
        </div>
      </header>
      <main id="main" className="page" tabIndex={-1}>
        <noscript>
          <Notice tone="warn">{t('noScript')}</Notice>
        </noscript>
        <OriginHint origin={instance.origin} />
        {children}
      </main>
      <Footer operator={instance.operator} />
    </>
  );
}
