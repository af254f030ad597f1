import { useTranslations } from 'next-intl';
import { type ReactNode, useRef, useState } from 'react';
import { download } from '@/lib/browser/download';
import { isDefinite } from '@/lib/core/errors';
import { countingAs } from '@/lib/core/events/types';
import { useRequestFacts } from '../case/request-facts';
import { TechnicalDetails } from '../case/technical-details';
import { Actions, Button } from '../ui/button';
import { Card, Facts, ViewHeading } from '../ui/layout';
import { Notice, StaleNotice } from '../ui/notice';
import { AccountCodeNotice } from './account-code-notice';
import { AnswerForm } from './answer-form';
import { AnswerGate } from './answer-gate';
import { Correspondence, LatestAnswer } from './given-answers';
import { IdentityPanel } from './identity-panel';
import type { RequestProps } from './request-props';
import { StatusNotice } from './status-notice';
import { useLiveRecord } from './use-live-record';

export function RequestView({ incoming, memory }: Omit<RequestProps, 'record'>): ReactNode {
  const t = useTranslations('answer');
  const errors = useTranslations('errors');
  const { record, error, refresh } = useLiveRecord(incoming);
  const [justGiven, setJustGiven] = useState<number>();
  const props = { incoming, memory, record };
  const { request, caseId, letter, instance } = incoming;
  const { statement } = request;
  const { person, data } = useRequestFacts(statement);
  const answerCard = useRef<HTMLDivElement>(null);
  const isWithdrawn = record.chain.events.some(countingAs('withdrawn'));
  // A definite error closes the form. It means that the case is deleted or frozen, has an event
  // from a newer release, or no longer passes its checks.
  const closed = isDefinite(error) ? error : undefined;
  // An event that this version cannot read may have changed the deadline, or what is proven.
  const isUnsupported = closed?.code === 'unsupported';
  const isOpen = !isWithdrawn && !closed;

  return (
    <div className="stack">
      <div className="spread">
        <ViewHeading above={t('eyebrow', { company: statement.controller.name })}>
          {t('title', { name: statement.person.name })}
        </ViewHeading>
        {/* A button, because an anchor link would replace the secret in the URL's fragment. */}
        {isOpen && <Button onClick={() => answerCard.current?.focus()}>{t('goToAnswer')}</Button>}
      </div>
      <StaleNotice stale={error !== undefined && !closed} />
      {closed && (
        <div role="status">
          <Notice tone="warn" title={errors(closed.code, closed.details)}>
            <p>{t('stillOwed')}</p>
          </Notice>
        </div>
      )}
      {!isUnsupported && <IdentityPanel {...props} />}
      <div className="with-aside">
        <div className="stack">
          {!isUnsupported && <StatusNotice record={record} />}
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
          <LatestAnswer {...props} justGiven={justGiven} />
          <AccountCodeNotice {...props} justGiven={justGiven} />
          <Correspondence {...props} />
          {!isWithdrawn && (
            <div ref={answerCard} tabIndex={-1} hidden={!isOpen}>
              <Card title={t('send')}>
                <AnswerGate {...props} onForgotten={refresh}>
                  {(pass) => (
                    <AnswerForm {...props} pass={pass} refresh={refresh} onGiven={setJustGiven} />
                  )}
                </AnswerGate>
              </Card>
            </div>
          )}
        </div>
      </div>
    </div>
  );
}
