import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { deadlineNotes, stepText } from '@/lib/core/deadline/deadline-text';
import type { CaseState } from '@/lib/core/events/case-state';
import { Details } from '../ui/layout';

export const DeadlineWorking = ({ state }: { state: CaseState }): ReactNode => (
  <>
    <ol>
      {state.deadline?.steps.map((step, i) => (
        <li key={i}>{stepText(step)}</li>
      ))}
    </ol>
    <p className="hint">{deadlineNotes(state).join(' ')}</p>
  </>
);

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
