import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { CompanyDraft } from '@/lib/core/request/company-draft';
import { Actions, Button } from '../../ui/button';

interface Props {
  readonly companies: readonly CompanyDraft[];
  readonly onOpen: (index: number) => void;
  readonly onRemove: (index: number) => void;
}

export function ChosenCompanies({ companies, onOpen, onRemove }: Props): ReactNode {
  const t = useTranslations('request.several');
  if (companies.length === 0) return null;
  return (
    <section className="card stack tight">
      <h2>{t('title', { count: companies.length })}</h2>
      <p className="hint">{t('hint')}</p>
      <ul className="plain stack tight">
        {companies.map(({ companyName: company }, i) => (
          <li key={i} className="spread">
            <strong>{company}</strong>
            <Actions>
              <Button
                look="link"
                aria-label={`${t('change')}: ${company}`}
                onClick={() => onOpen(i)}
              >
                {t('change')}
              </Button>
              <Button
                look="link"
                aria-label={`${t('remove')}: ${company}`}
                onClick={() => onRemove(i)}
              >
                {t('remove')}
              </Button>
            </Actions>
          </li>
        ))}
      </ul>
    </section>
  );
}
