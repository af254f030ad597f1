import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { Company } from '@/lib/core/directory/company';
import { PUBLIC_SOURCE } from '@/lib/core/directory/source';
import { Details } from '../../ui/layout';
import { Notice } from '../../ui/notice';

const outward = (href: string, text: ReactNode): ReactNode => (
  <a href={href} target="_blank" rel="noreferrer">
    {text}
  </a>
);

/** Shows the directory record from which the company's fields were filled in. */
export function DirectoryRecord({ company }: { company: Company }): ReactNode {
  const t = useTranslations('request.directory');
  const { slug, name, origin, email, webform, sources, notes, unchecked } = company;
  return (
    <Notice tone={unchecked ? 'warn' : 'good'} title={name}>
      <p>
        {t.rich(`filled.${origin}`, {
          source: (text) => outward(`${PUBLIC_SOURCE.page}${slug}/`, text),
        })}{' '}
        {unchecked && t('unchecked')}
      </p>
      {!email && <p>{t(webform ? 'onlyWebform' : 'onlyPost')}</p>}
      {sources.length + notes.length > 0 && (
        <Details summary={t('sources')}>
          <ul className="fine">
            {sources.map((source) => (
              <li key={source}>{outward(source, source)}</li>
            ))}
            {notes.map((note) => (
              <li key={note}>{note}</li>
            ))}
          </ul>
        </Details>
      )}
    </Notice>
  );
}
