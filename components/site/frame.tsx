import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { Icon } from '../ui/icon';
import { Notice } from '../ui/notice';
import { useLanguage } from '../ui/use-language';
import { OriginHint } from './origin-hint';
import { SiteLanguage } from './site-language';
import { SkipLink } from './skip-link';

// Plain links throughout: a prefetching one would load every page's script with the first.

export function Frame({
  instance,
  children,
}: {
  instance: InstanceDescription;
  children: ReactNode;
}): ReactNode {
  const t = useTranslations('site');
  const language = useLanguage();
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
            <SiteLanguage />
          </nav>
        </div>
      </header>
      <main id="main" className="page" tabIndex={-1}>
        <noscript>
          <Notice tone="warn">{t('noScript')}</Notice>
        </noscript>
        <OriginHint origin={instance.origin} />
        {children}
      </main>
      <footer className="colophon">
        <div className="page stack tight">
          <nav aria-label={t('footerNavigation')}>
            <a href="/privacy">{t('privacy')}</a>
            <a href="/privacy/companies">{t('forCompanies')}</a>
            <a href="/open">{t('titles.open')}</a>
            <a href="/import">{t('titles.import')}</a>
            <a href="/receive">{t('titles.receive')}</a>
            <a href="/tokens">{t('tokens')}</a>
            <a href="/verify">{t('verify')}</a>
            <a href="/privacy#credits">{t('credits')}</a>
          </nav>
          <p>
            {instance.operator && `${t('operator', { name: instance.operator.name })} `}
            {t('noAdvice')} {language !== 'en' && t('translated')}
          </p>
        </div>
      </footer>
    </>
  );
}
