import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { download } from '@/lib/browser/download';
import type { IncomingRequest } from '@/lib/client/incoming-request';
import { eventsOfType } from '@/lib/core/events/chain';
import type { VerifiedRequest } from '@/lib/core/request/verify';
import { DeadlineSteps } from '../case/deadline-steps';
import { useRequestFacts } from '../case/request-facts';
import { TechnicalDetails } from '../case/technical-details';
import { Actions, Button } from '../ui/button';
import { IconList } from '../ui/icon';
import { Card, Facts, ViewHeading } from '../ui/layout';
import { Notice } from '../ui/notice';
import { useFormats } from '../ui/use-formats';
import { AnswerGate } from './answer-gate';
import { GivenAnswers } from './given-answers';
import { UploadPanel } from './upload-panel';

export function RequestView({ incoming }: { incoming: IncomingRequest }): ReactNode {
  const t = useTranslations('answer');
  const { day } = useFormats();
  const [record, setRecord] = useState(incoming.record);
  const { request, caseId, letter, instance } = incoming;
  const { statement } = request;
  const { person, data } = useRequestFacts(statement);
  const { deadline, overdue } = record;
  const answered = eventsOfType(record.chain, 'delivered').length > 0;

  return (
    <div className="stack">
      <ViewHeading above={t('eyebrow', { company: statement.controller.name })}>
        {t('title', { name: statement.person.name })}
      </ViewHeading>
      <div className="with-aside">
        <div className="stack">
          {deadline && !answered && (
            <Notice
              tone={overdue ? 'warn' : 'info'}
              title={t(overdue ? 'overdue' : 'due', { day: day(deadline.lastDay) })}
            >
              <DeadlineSteps deadline={deadline} />
            </Notice>
          )}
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
          <WhatIsProven request={request} />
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
          <GivenAnswers incoming={incoming} record={record} />
          <Card title={t(answered ? 'sendMore' : 'send')}>
            <AnswerGate incoming={incoming}>
              {(pass) => <UploadPanel incoming={incoming} pass={pass} onDelivered={setRecord} />}
            </AnswerGate>
          </Card>
        </div>
      </div>
    </div>
  );
}

function WhatIsProven({ request: { proven, statement } }: { request: VerifiedRequest }): ReactNode {
  const t = useTranslations('answer.proven');
  const { time } = useFormats();
  const { address, confirmedAt } = proven.mailbox;
  return (
    <Card title={t('title')}>
      {statement.practice && <Notice tone="warn">{t('practice')}</Notice>}
      <h3>{t('checked')}</h3>
      <IconList
        icon="yes"
        items={[
          t('mailbox', { address, time: time(confirmedAt) }),
          proven.passkey && t('passkey'),
          t('intact'),
        ]}
      />
      <h3>{t('unchecked')}</h3>
      <IconList icon="unknown" items={[t('name'), t('customer', { address })]} />
    </Card>
  );
}
