import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { Draft, DraftField } from '@/lib/core/request/draft';
import { CATEGORIES, FORMATS, LIMITS } from '@/lib/core/request/terms';
import { Button } from '../../ui/button';
import { CountryOptions } from '../../ui/country-options';
import { Choice, Fieldset, Select, TextArea, TextField, toggled } from '../../ui/fields';
import { Notice } from '../../ui/notice';

export interface QuestionProps {
  readonly draft: Draft;
  readonly practice: boolean;
  readonly edit: (change: Partial<Draft>) => void;
  readonly errorOf: (field: DraftField) => string | undefined;
}

type TextKey =
  | 'companyName'
  | 'companyEmail'
  | 'companyAddress'
  | 'country'
  | 'name'
  | 'email'
  | 'address'
  | 'details';

const bind = ({ draft, edit, errorOf }: QuestionProps, id: TextKey) => ({
  id,
  value: draft[id],
  error: errorOf(id),
  onChange: (value: string) => edit({ [id]: value }),
});

const PRACTICE_COMPANY: Partial<Draft> = {
  companyName: 'Practice Company Ltd',
  companyEmail: 'privacy@practice-company.example',
  companyAddress: '1 Example Quay\nDublin',
  country: 'IE',
};

const EMAIL = { inputMode: 'email', autoCapitalize: 'none' } as const;

export function CompanyQuestion(props: QuestionProps): ReactNode {
  const t = useTranslations('request.company');
  return (
    <>
      {props.practice && (
        <Notice>
          <div className="spread">
            {t('practice')}
            <Button onClick={() => props.edit(PRACTICE_COMPANY)}>{t('usePractice')}</Button>
          </div>
        </Notice>
      )}
      <TextField {...bind(props, 'companyName')} label={t('name')} autoComplete="off" />
      <TextField
        {...bind(props, 'companyEmail')}
        {...EMAIL}
        label={t('email')}
        hint={t('emailHint')}
        autoComplete="off"
      />
      <Select
        {...bind(props, 'country')}
        label={t('country')}
        hint={t('countryHint')}
        autoComplete="off"
      >
        <option value="">{t('choose')}</option>
        <CountryOptions />
        <option value="other">{t('otherCountry')}</option>
      </Select>
      <TextArea {...bind(props, 'companyAddress')} label={t('address')} autoComplete="off" />
    </>
  );
}

export function PersonQuestion(props: QuestionProps): ReactNode {
  const t = useTranslations('request.you');
  const { draft, edit, errorOf } = props;
  const { identifiers } = draft;
  const part = (i: number, key: 'label' | 'value') => ({
    id: `identifiers.${i}.${key}`,
    value: identifiers[i]?.[key] ?? '',
    error: errorOf(`identifiers.${i}.${key}`),
    autoComplete: 'off',
    onChange: (text: string) =>
      edit({
        identifiers: identifiers.map((row, at) => (at === i ? { ...row, [key]: text } : row)),
      }),
  });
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
      <Fieldset id="identifiers" label={t('identifiers')} hint={t('identifiersHint')}>
        <div className="stack tight">
          {identifiers.map((_, i) => (
            <div className="pair" key={i}>
              <TextField {...part(i, 'label')} label={t('label')} list="identifier-kinds" />
              <TextField {...part(i, 'value')} label={t('value')} />
            </div>
          ))}
          {identifiers.length < LIMITS.identifiers && (
            <Button
              look="link"
              onClick={() => edit({ identifiers: [...identifiers, { label: '', value: '' }] })}
            >
              {t('another')}
            </Button>
          )}
        </div>
        <datalist id="identifier-kinds">
          {(['customer', 'user', 'contract', 'phone'] as const).map((kind) => (
            <option key={kind} value={t(`kinds.${kind}`)} />
          ))}
        </datalist>
      </Fieldset>
      <TextArea
        {...bind(props, 'address')}
        label={t('address')}
        hint={t('addressHint')}
        autoComplete="street-address"
      />
    </>
  );
}

export function DataQuestion(props: QuestionProps): ReactNode {
  const t = useTranslations('request.data');
  const categoryName = useTranslations('categories');
  const { draft, edit, errorOf } = props;
  return (
    <>
      <Fieldset
        id="categories"
        label={t('scope')}
        hint={t('scopeHint')}
        error={errorOf('categories')}
      >
        <Choice
          group="scope"
          label={t('everything')}
          checked={draft.everything}
          onChange={() => edit({ everything: true })}
        />
        <Choice
          group="scope"
          label={t('some')}
          checked={!draft.everything}
          onChange={() => edit({ everything: false })}
        />
        {!draft.everything && (
          <div className="indented">
            {CATEGORIES.map((category) => (
              <Choice
                key={category}
                label={categoryName(category)}
                checked={draft.categories.includes(category)}
                onChange={(on) =>
                  edit({ categories: toggled(CATEGORIES, draft.categories, category, on) })
                }
              />
            ))}
          </div>
        )}
      </Fieldset>
      <Fieldset id="access" label={t('more')}>
        <Choice
          label={t('access')}
          hint={t('accessHint')}
          checked={draft.access}
          onChange={(access) => edit({ access })}
        />
      </Fieldset>
      <Fieldset id="formats" label={t('formats')}>
        {FORMATS.map((format) => (
          <Choice
            key={format}
            label={t(`format.${format}`)}
            checked={draft.formats.includes(format)}
            onChange={(on) => edit({ formats: toggled(FORMATS, draft.formats, format, on) })}
          />
        ))}
      </Fieldset>
      <TextArea
        {...bind(props, 'details')}
        label={t('details')}
        hint={t('detailsHint', { limit: LIMITS.details })}
      />
    </>
  );
}
