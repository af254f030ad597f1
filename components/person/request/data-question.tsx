import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { CATEGORIES, FORMATS, LIMITS } from '@/lib/core/request/terms';
import { Button } from '../../ui/button';
import { Choice, Fieldset, TextArea, toggled } from '../../ui/fields';
import { Notice } from '../../ui/notice';
import { bind, type QuestionProps } from './question-props';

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
      {draft.receiver ? (
        <Notice title={t('receiver', { name: draft.receiver.name })}>
          <p>{t('receiverHint')}</p>
          <Button look="link" onClick={() => edit({ receiver: undefined })}>
            {t('noReceiver')}
          </Button>
        </Notice>
      ) : (
        <Fieldset id="access" label={t('more')}>
          <Choice
            label={t('access')}
            hint={t('accessHint')}
            checked={draft.access}
            onChange={(access) => edit({ access })}
          />
        </Fieldset>
      )}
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
      {!draft.receiver && <a href="/to">{t('addReceiver')}</a>}
    </>
  );
}
