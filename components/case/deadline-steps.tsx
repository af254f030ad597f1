import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { deadlineNotes, stepText } from '@/lib/core/deadline/deadline-text';
import type { CaseState } from '@/lib/core/events/case-state';
import { Details } from '../ui/layout';
import { useTexts } from '../ui/use-texts';

export function DeadlineWorking({ state }: { state: CaseState }): ReactNode {
  const texts = useTexts();
  return (
    <>
      <ol>
        {state.deadline?.steps.map((step, i) => (
          <li key={i}>{stepText(step, texts)}</li>
        ))}
      </ol>
      <p className="hint">{deadlineNotes(state, texts).join(' ')}</p>
    </>
  );
}

export function DeadlineSteps({ state }: { state: CaseState }): ReactNode {
  const t = useTranslations('common');
  return (
    state.deadline && (
      <Details summary={t('howDeadline')}>
        <DeadlineWorking state={state} />
      </Details>
    )
  );
}
