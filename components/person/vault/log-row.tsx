import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { type LogEntry, typeOf } from '@/lib/core/log/entry';
import { CATEGORIES } from '@/lib/core/request/terms';
import { cleanLine } from '@/lib/core/text/line';
import { Facts } from '../../ui/layout';
import { Tag } from '../../ui/notice';
import { useFormats } from '../../ui/use-formats';

export function LogRow({ entry }: { entry: LogEntry }): ReactNode {
  const t = useTranslations('ownData.log');
  const categories = useTranslations('categories');
  const { time } = useFormats();
  const { party, detail, failure } = entry;
  const type = typeOf(entry);
  const kinds = (names: readonly string[] = []): string =>
    names
      .map((name) => {
        if (type === 'presentation') return cleanLine(name);
        const category = CATEGORIES.find((one) => one === name);
        return category
          ? categories(category)
          : name === 'all' || name === 'access'
            ? t(name)
            : cleanLine(name);
      })
      .join(', ');
  return (
    <li className="card log-row">
      <details>
        <summary>
          <strong>
            {[t(`types.${type}`), cleanLine(party?.name ?? '')].filter(Boolean).join(' · ')}
          </strong>{' '}
          {failure !== undefined && <Tag tone="bad">{t('failed')}</Tag>}
          <span className="hint">
            {[time(entry.time), cleanLine(detail ?? '')].filter(Boolean).join(' · ')}
          </span>
        </summary>
        <Facts
          facts={[
            [t('result'), t(failure === undefined ? 'completed' : 'failed')],
            [t('reason'), cleanLine(failure ?? '')],
            [t('contact'), party?.contact.map(cleanLine).join('\n')],
            [t('identifier'), cleanLine(party?.identifier ?? '')],
            [t('country'), cleanLine(party?.country ?? '')],
            [t('asked'), kinds(entry.asked)],
            [t(type === 'presentation' ? 'shown' : 'received'), kinds(entry.received)],
            [t('document'), entry.document && <code>{cleanLine(entry.document)}</code>],
            [t('reference'), entry.case],
          ]}
        />
      </details>
    </li>
  );
}
