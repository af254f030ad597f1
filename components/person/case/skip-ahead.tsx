import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { daysBetween } from '@/lib/core/deadline/day';
import { ensure, failingAs } from '@/lib/core/errors';
import { Button } from '../../ui/button';
import { ErrorNotice, Notice } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import type { CaseProps } from './case-props';

/** In try-out mode: moves the instance's clock past this case's deadline. */
export function SkipAhead({ instance, own, record: { state }, onChange }: CaseProps): ReactNode {
  const t = useTranslations('cases.skip');
  const { busy, error, run } = useAction();
  if (!instance.practice || state.stage !== 'waiting' || !state.deadline) return null;

  const days = daysBetween(state.today, state.deadline.lastDay) + 2;
  const skip = async (): Promise<void> => {
    const init = {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify({ days }),
    };
    ensure((await failingAs('network', () => fetch('/practice/clock', init))).ok, 'internal');
    onChange();
  };
  const mailbox = (text: ReactNode): ReactNode => (
    <a href="/mailbox" target="_blank">
      {text}
    </a>
  );
  return (
    <Notice tone="warn">
      <div className="spread">
        {t('lead')}
        <Button busy={busy} onClick={() => run(skip)}>
          {t('button', { days })}
        </Button>
      </div>
      {!own.statement.channel && <p>{t.rich('answer', { mailbox })}</p>}
      <ErrorNotice error={error} />
    </Notice>
  );
}
