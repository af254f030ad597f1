import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { deadlineNotes, stepText } from '@/lib/core/deadline/deadline-text';
import type { CaseState } from '@/lib/core/events/case-state';
import { Details } from '../ui/layout';
import { useFormats } from '../ui/use-formats';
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

/**
 * Shows the last day for a refusal, which an extension does not move. It appears in an extended
 * case until the company answers, and after a refusal that came too late.
 */
export function RefusalDate({ state }: { state: CaseState }): ReactNode {
  const t = useTranslations('common');
  const { day } = useFormats();
  const { refusalDeadline, answers, stage, today } = state;
  const matters =
    answers.length > 0
      ? stage === 'refused' && answers.some(({ outcome, late }) => outcome === 'refused' && late)
      : stage !== 'withdrawn' && stage !== 'settled';
  if (!refusalDeadline || !matters) return null;
  const { lastDay } = refusalDeadline;
  return (
    <p>
      {t('refusalDue', {
        day: day(lastDay),
        passed: String(today > lastDay),
      })}
    </p>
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
