import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import type { FileReport } from '@/lib/core/inspect/report/file-report';
import { fieldsOf } from '@/lib/core/inspect/tables/fields';
import type { TagBook } from '@/lib/core/tags/book';
import { TAG_NAMES, type TagEntry, type Tags, VOCABULARY } from '@/lib/core/tags/tags';
import { Choice, Fieldset, Select, toggled } from '../ui/fields';
import { Details } from '../ui/layout';
import { FileTags } from '../viewer/file-tags';

interface Props {
  readonly report: FileReport;
  readonly book: TagBook;
  readonly onChange: (entries: TagEntry[]) => void;
}

export function TagEditor({ report: { path, tables }, book, onChange }: Props): ReactNode {
  const t = useTranslations('viewer.tags');
  const category = useTranslations('categories');
  const [field, setField] = useState('');
  const own = book.entries.find((entry) => entry.file === path && (entry.field ?? '') === field);
  const set = (change: Tags): void => {
    const entry = { file: path, field: field || undefined, ...own, ...change };
    const says = TAG_NAMES.some((name) => entry[name]?.length);
    onChange([...book.entries.filter((other) => other !== own), ...(says ? [entry] : [])]);
  };
  const { mitigations = [] } = own ?? {};
  return (
    <>
      <div className="viewer-controls">
        <Select id="tag-field" label={t('target')} value={field} onChange={setField}>
          <option value="">{t('wholeFile')}</option>
          {fieldsOf(tables).map((name) => (
            <option key={name}>{name}</option>
          ))}
        </Select>
        {TAG_NAMES.filter((name) => name !== 'mitigations').map((name) => (
          <Select
            key={name}
            id={`tag-${name}`}
            label={t(`names.${name}`)}
            value={own?.[name] ?? ''}
            onChange={(value) => set({ [name]: value || undefined })}
          >
            <option value="">{t(field ? 'asFile' : 'unsaid')}</option>
            {name === 'type'
              ? VOCABULARY.type.map((value) => (
                  <option key={value} value={value}>
                    {category(value)}
                  </option>
                ))
              : VOCABULARY[name].map((value) => (
                  <option key={value} value={value}>
                    {t(`values.${value}`)}
                  </option>
                ))}
          </Select>
        ))}
      </div>
      <Details summary={t('names.mitigations')}>
        <Fieldset id="tag-mitigations" label={field || t('wholeFile')}>
          <div className="choice-grid">
            {VOCABULARY.mitigations.map((value) => (
              <Choice
                key={value}
                label={t(`values.${value}`)}
                checked={mitigations.includes(value)}
                onChange={(on) =>
                  set({ mitigations: toggled(VOCABULARY.mitigations, mitigations, value, on) })
                }
              />
            ))}
          </div>
        </Fieldset>
      </Details>
      <FileTags entries={book.entriesFor(path)} />
    </>
  );
}
