import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { download } from '@/lib/browser/download';
import { gatherEvidence } from '@/lib/client/person/case/complaint';
import { groundsOf } from '@/lib/core/complaint/grounds';
import { eventsOfType } from '@/lib/core/events/chain';
import { retractedIn } from '@/lib/core/events/occurrences';
import { reminderText, withdrawalText } from '@/lib/core/request/follow-ups';
import { Actions, Button } from '../../ui/button';
import { ConfirmButton } from '../../ui/confirm';
import { Card, Details } from '../../ui/layout';
import { ErrorNotice } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { fragmentLink } from '../../ui/use-fragment';
import { useTexts } from '../../ui/use-texts';
import { type CaseProps, type Task, taskFragment } from './case-props';
import type { Standing } from './standing';
import { useFollowUp } from './use-follow-up';

const TIME_TO_COMPLAIN: readonly Standing[] = [
  'reminder-ignored',
  'reminder-failed',
  'refused',
  'refused-unreasoned',
  'refused-elsewhere',
];

/** Offers the next action for the case's standing, if there is one. */
export function NextStep({ standing, ...props }: CaseProps & { standing: Standing }): ReactNode {
  const t = useTranslations('cases.next');
  const { busy, error, run } = useAction();
  const send = useFollowUp(props);
  const { language, channel } = props.own.statement;
  const letters = useTexts(language);
  const link = (task: 'account' | 'reply' | 'complaint', look: string): ReactNode => (
    <a className={`button ${look}`} {...fragmentLink(taskFragment(props.own, task))}>
      {t(task)}
    </a>
  );

  if (standing === 'account') return link('account', 'primary');
  if (standing === 'asked' || standing === 'paused') return link('reply', 'primary');
  if (standing === 'reminded') return link('complaint', 'secondary');
  if (TIME_TO_COMPLAIN.includes(standing)) return link('complaint', 'primary');
  if (standing === 'settled') {
    const reopen = async (): Promise<void> => {
      const { entries, chain } = props.record;
      for (const { seq } of eventsOfType(chain, 'settled'))
        if (!retractedIn(entries).has(seq))
          await send({ type: 'noted', text: '', account: { what: 'retraction', of: seq } });
    };
    return (
      <>
        <ErrorNotice error={error} />
        <Button busy={busy} onClick={() => run(reopen)}>
          {t('reopen')}
        </Button>
      </>
    );
  }
  if (standing !== 'overdue') return null;
  const text = reminderText(props.record.state, letters);
  return (
    <>
      <ErrorNotice error={error} />
      <Actions>
        <Button
          look="primary"
          busy={busy}
          onClick={() => run(() => send({ type: 'reminded', text }))}
        >
          {t(channel ? 'remindOwn' : 'remind')}
        </Button>
        {link('complaint', 'secondary')}
      </Actions>
      <Details summary={t('reminderText')}>
        <blockquote lang={language}>{text}</blockquote>
      </Details>
    </>
  );
}

export function OtherSteps(props: CaseProps): ReactNode {
  const t = useTranslations('cases.other');
  const { own, instance, record } = props;
  const { state, chain, awaitedCheck } = record;
  const { stage, deadline } = state;
  const { busy, error, run } = useAction();
  const send = useFollowUp(props);
  const texts = useTexts();
  const letters = useTexts(own.statement.language);
  const { id } = own.entry;
  const open = stage !== 'withdrawn' && stage !== 'settled';

  const saveEvidence = async (idToken: boolean): Promise<void> => {
    download(
      `evidence-${id}.zip`,
      (await gatherEvidence(own, instance, { manifests: false, idToken })).bundle,
    );
  };
  const saveReminder = async (lastDay: string): Promise<void> => {
    const { reminderFile } = await import('@/lib/core/deadline/reminder');
    const { origin, controller } = own.statement;
    // The number of events is the iCalendar sequence number. It only grows, so a later file always
    // replaces an earlier one in the person's calendar.
    download(
      'deadline.ics',
      reminderFile(
        {
          origin,
          caseId: id,
          company: controller.name,
          lastDay,
          sequence: chain.events.length,
          now: new Date(chain.asOf),
        },
        texts,
      ),
    );
  };
  const mayWrite = stage !== 'withdrawn' && !record.frozen;
  const link = (task: Exclude<Task, 'data' | 'forward'>): ReactNode => (
    <a {...fragmentLink(taskFragment(own, task))}>{t(task)}</a>
  );
  return (
    <Card title={t('title')}>
      <ErrorNotice error={error} />
      <div className="stack tight no-print">
        {deadline && mayWrite && link('reply')}
        {awaitedCheck && mayWrite && link('account')}
        {link('note')}
        {groundsOf(state).length > 0 && link('complaint')}
        {deadline && stage === 'waiting' && (
          <Button look="link" onClick={() => run(() => saveReminder(deadline.lastDay))}>
            {t('calendar')}
          </Button>
        )}
        <Button look="link" busy={busy} onClick={() => run(() => saveEvidence(false))}>
          {t('evidence')}
        </Button>
        {own.entry.idToken && (
          <Button look="link" busy={busy} onClick={() => run(() => saveEvidence(true))}>
            {t('evidenceWithToken')}
          </Button>
        )}
        {link('held')}
      </div>
      {open && deadline && (
        <Actions>
          <ConfirmButton
            gentle
            label={t('settle')}
            question={t('settleQuestion')}
            consequence={t('settleConsequence')}
            yes={t('settleYes')}
            onConfirm={() => send({ type: 'settled', text: '' })}
          />
          {state.answers.length === 0 && (
            <ConfirmButton
              label={t('withdraw')}
              question={t('withdrawQuestion')}
              consequence={t(
                own.statement.channel ? 'withdrawConsequenceOwn' : 'withdrawConsequence',
              )}
              yes={t('withdrawYes')}
              onConfirm={() => send({ type: 'withdrawn', text: withdrawalText(letters) })}
            />
          )}
        </Actions>
      )}
    </Card>
  );
}
