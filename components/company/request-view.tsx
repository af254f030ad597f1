import { useTranslations } from 'next-intl';
import { type ReactNode, useRef, useState } from 'react';
import { download } from '@/lib/browser/download';
import type { IncomingRequest } from '@/lib/client/incoming-request';
import type { CaseState } from '@/lib/core/events/case-state';
import { DeadlineSteps } from '../case/deadline-steps';
import { useRequestFacts } from '../case/request-facts';
import { TechnicalDetails } from '../case/technical-details';
import { Actions, Button } from '../ui/button';
import { Card, Facts, ViewHeading } from '../ui/layout';
import { Notice } from '../ui/notice';
import { useFormats } from '../ui/use-formats';
import { AccountCode } from './account-code';
import { AnswerForm } from './answer-form';
import { AnswerGate } from './answer-gate';
import { Exchange, LatestAnswer } from './given-answers';
import { IdentityPanel } from './identity-panel';

export function RequestView({ incoming }: { incoming: IncomingRequest }): ReactNode {
  const t = useTranslations('answer');
  const [record, setRecord] = useState(incoming.record);
  const { request, caseId, letter, instance } = incoming;
  const { statement } = request;
  const { person, data } = useRequestFacts(statement);
  const answerCard = useRef<HTMLDivElement>(null);
  const isOpen = record.entries.every(({ event }) => event.type !== 'withdrawn');

  return (
    <div className="stack">
      <div className="spread">
        <ViewHeading above={t('eyebrow', { company: statement.controller.name })}>
          {t('title', { name: statement.person.name })}
        </ViewHeading>
        {/* Not a link, since the fragment holds the secret. */}
        {isOpen && <Button onClick={() => answerCard.current?.focus()}>{t('goToAnswer')}</Button>}
      </div>
      <IdentityPanel incoming={incoming} record={record} />
      <div className="with-aside">
        <div className="stack">
          <Standing state={record.state} />
          <Card title={t('requestTitle')}>
            <Facts facts={[...person, ...data]} />
            <Actions>
              <Button onClick={() => download(`request-${caseId}.pdf`, letter)}>
                {t('letter')}
              </Button>
            </Actions>
          </Card>
        </div>
        <div className="stack">
          <Card title={t('trust.title')}>
            <p>
              {instance.operator && t('trust.operator', { name: instance.operator.name })}{' '}
              {t('trust.text')}
            </p>
            <a href="/privacy/companies" target="_blank">
              {t('trust.note')}
            </a>
            <TechnicalDetails request={request} />
          </Card>
        </div>
        <div className="stack">
          <LatestAnswer incoming={incoming} record={record} />
          <AccountCode incoming={incoming} record={record} />
          <Exchange incoming={incoming} record={record} />
          {isOpen && (
            <div ref={answerCard} tabIndex={-1}>
              <Card title={t('send')}>
                <AnswerGate incoming={incoming}>
                  {(pass) => <AnswerForm incoming={incoming} pass={pass} onAnswered={setRecord} />}
                </AnswerGate>
              </Card>
            </div>
          )}
        </div>
      </div>
    </div>
  );
}

function Standing({ state }: { state: CaseState }): ReactNode {
  const t = useTranslations('answer.standing');
  const { day } = useFormats();
  const { stage, deadline, answers } = state;
  if (!deadline) return null;
  const key =
    (['waiting', 'overdue', 'paused', 'withdrawn', 'settled'] as const).find(
      (name) => name === stage,
    ) ?? 'answered';
  return (
    <Notice
      tone={stage === 'overdue' ? 'warn' : 'info'}
      title={t(key, { day: day(deadline.lastDay), answered: day(answers[0]?.day ?? state.today) })}
    >
      <DeadlineSteps state={state} />
    </Notice>
  );
}
