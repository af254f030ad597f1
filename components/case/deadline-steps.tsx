import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { Deadline } from '@/lib/core/deadline/deadline';
import { Details } from '../ui/layout';
import { useFormats } from '../ui/use-formats';

export function DeadlineSteps({ deadline }: { deadline: Deadline }): ReactNode {
  const t = useTranslations('common.deadline');
  const { weekday } = useFormats();
  return (
    <Details summary={t('how')}>
      <ol>
        {deadline.steps.map((step, i) => (
          <li key={i}>
            {t(step.kind, { day: weekday(step.day), name: 'name' in step ? step.name : '' })}
          </li>
        ))}
      </ol>
      <p className="hint">{t('basis')}</p>
    </Details>
  );
}
