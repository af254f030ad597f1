import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { tagsIn } from '@/lib/core/tags/book';
import { rightsOf, TAG_NAMES, type TagEntry, type Tags } from '@/lib/core/tags/tags';
import { Facts } from '../ui/layout';
import { useTexts } from '../ui/use-texts';

/** What the company says about a file and its fields, and the rights that follow from that. */
export function FileTags({ entries }: { entries: readonly TagEntry[] }): ReactNode {
  const t = useTranslations('viewer.tags');
  const { inspect, terms } = useTexts();
  if (entries.length === 0) return null;

  const described = (tags: Tags): string => {
    const said = TAG_NAMES.flatMap((name) =>
      name === 'type'
        ? tags.type
          ? terms(`categories.${tags.type}`)
          : []
        : [tags[name] ?? []].flat().map((value) => t(`values.${value}`)),
    );
    const [wide, narrow] = [rightsOf(tags, 'wide'), rightsOf(tags, 'narrow')];
    const rights = [
      wide.reason
        ? t('notPortable', { reason: inspect(`reasons.${wide.reason}`) })
        : t(narrow.portability ? 'portable' : 'portableWide'),
      ...(wide.access ? [t(wide.erasure ? 'accessAndErasure' : 'accessOnly')] : []),
    ];
    return `${said.join(' · ')}\n${rights.join(' ')}`;
  };
  const fields = [...new Set(entries.map(({ field }) => field))].slice(0, 200);
  return (
    <section className="stack tight">
      <h3>{t('title')}</h3>
      <Facts
        facts={fields.map((field) => [field ?? t('wholeFile'), described(tagsIn(entries, field))])}
      />
      <p className="hint">{t('theirWord')}</p>
    </section>
  );
}
