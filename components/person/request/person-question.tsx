import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { Draft } from '@/lib/core/request/draft';
import { LIMITS } from '@/lib/core/request/terms';
import { Button } from '../../ui/button';
import { Fieldset, TextArea, TextField } from '../../ui/fields';
import { bind, EMAIL, type QuestionProps } from './question-props';

/** `companies` has one entry for each request, and `prefix` keeps their fields' ids apart. */
export function PersonQuestion({
  companies,
  ...props
}: QuestionProps & { companies: readonly (QuestionProps & { prefix: string })[] }): ReactNode {
  const t = useTranslations('request.you');
  const wanting = companies
    .filter(({ draft }) => draft.listed?.needsPostalAddress)
    .map(({ draft }) => draft.companyName);
  return (
    <>
      <TextField {...bind(props, 'name')} label={t('name')} autoComplete="name" />
      <TextField
        {...bind(props, 'email')}
        {...EMAIL}
        label={t('email')}
        hint={t('emailHint')}
        autoComplete="email"
      />
      {companies.map((company) => (
        <Identifiers key={company.prefix} {...company} named={companies.length > 1} />
      ))}
      <datalist id="identifier-kinds">
        {(['customer', 'user', 'contract', 'phone'] as const).map((kind) => (
          <option key={kind} value={t(`kinds.${kind}`)} />
        ))}
      </datalist>
      <TextArea
        {...bind(props, 'address')}
        label={t('address')}
        hint={`${wanting.length > 0 ? t('addressWanted', { companies: wanting.join('; ') }) : t('addressHint')} ${companies.length > 1 ? t('addressToAll') : ''}`}
        autoComplete="street-address"
      />
    </>
  );
}

function Identifiers({
  draft,
  edit,
  errorOf,
  prefix,
  named,
}: QuestionProps & { prefix: string; named: boolean }): ReactNode {
  const t = useTranslations('request.you');
  const { identifiers, companyName: company } = draft;
  const set = (rows: Draft['identifiers']): void => edit({ identifiers: rows });
  const part = (i: number, key: 'label' | 'value') => ({
    id: `${prefix}identifiers.${i}.${key}`,
    value: identifiers[i]?.[key] ?? '',
    error: errorOf(`identifiers.${i}.${key}`),
    autoComplete: 'off',
    onChange: (text: string) =>
      set(identifiers.map((row, at) => (at === i ? { ...row, [key]: text } : row))),
  });
  return (
    <Fieldset
      id={`${prefix}identifiers`}
      label={named ? t('identifiersFor', { company }) : t('identifiers')}
      hint={t(
        identifiers.some(({ suggested }) => suggested) ? 'identifiersListed' : 'identifiersHint',
      )}
    >
      <div className="stack tight">
        {identifiers.map((_, i) => (
          <div className="pair" key={i}>
            <TextField {...part(i, 'label')} label={t('label')} list="identifier-kinds" />
            <TextField {...part(i, 'value')} label={t('value')} />
          </div>
        ))}
        {identifiers.length < LIMITS.identifiers && (
          <Button look="link" onClick={() => set([...identifiers, { label: '', value: '' }])}>
            {t('another')}
          </Button>
        )}
      </div>
    </Fieldset>
  );
}
