import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { CaseRecord } from '@/lib/client/shared/case-record';
import { countingAs } from '@/lib/core/events/types';
import { DeadlineSteps, RefusalDate } from '../case/deadline-steps';
import { Notice } from '../ui/notice';
import { useFormats } from '../ui/use-formats';

/** Shows the request's status: its deadline, or how and when it was answered. */
export function StatusNotice({ record: { state, chain } }: { record: CaseRecord }): ReactNode {
  const t = useTranslations('answer.standing');
  const { day } = useFormats();
  const { stage, deadline, answers } = state;
  if (!deadline) return null;
  const [last, ...earlier] = answers
    .map(({ outcome, day: answered }) => t(`outcomes.${outcome}`, { day: day(answered) }))
    .filter((line, i, all) => all.lastIndexOf(line) === i)
    .reverse();
  const open = (['waiting', 'overdue', 'paused', 'withdrawn', 'settled'] as const).find(
    (name) => name === stage,
  );
  const settled = chain.events.findLast(countingAs('settled'));
  return (
    <div role="status">
      <Notice
        tone={stage === 'overdue' ? 'warn' : 'info'}
        title={open ? t(open, { day: day(deadline.lastDay) }) : last}
      >
        {open && last && <p>{last}</p>}
        {earlier.length > 0 && <p>{t('earlier', { answers: earlier.join(' ') })}</p>}
        {settled && stage !== 'settled' && stage !== 'withdrawn' && (
          <p>{t('perhapsReopened', { day: day(settled.time) })}</p>
        )}
        <RefusalDate state={state} />
        <DeadlineSteps state={state} />
      </Notice>
    </div>
  );
}
