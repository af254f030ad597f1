import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { useLanguage } from '../ui/use-language';

const GROUPS = [
  ['forYou', { '/open': 'titles.open', '/import': 'titles.import' }],
  [
    'forCompanies',
    {
      '/privacy/companies': 'titles.companies',
      '/receive': 'titles.receive',
      '/tokens': 'tokens',
    },
  ],
  ['forAuthorities', { '/verify': 'verify' }],
  ['footerNavigation', { '/privacy': 'privacy', '/privacy#credits': 'credits' }],
] as const;

export function Footer({ operator }: Pick<InstanceDescription, 'operator'>): ReactNode {
  const t = useTranslations('site');
  const language = useLanguage();
  return (
    <footer className="colophon">
      <div className="page stack">
        <div className="link-groups">
          {GROUPS.map(([title, links]) => (
            <nav key={title} aria-labelledby={title}>
              <p id={title}>{t(title)}</p>
              {Object.entries(links).map(([path, name]) => (
                <a key={path} href={path}>
                  {t(name)}
                </a>
              ))}
            </nav>
          ))}
        </div>
        <p>
          {operator && `${t('operator', { name: operator.name })} `}
          {t('noAdvice')} {language !== 'en' && t('translated')}
        </p>
      </div>
    </footer>
  );
}
