import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { printFingerprint } from '@/lib/core/text/line';
import { type Report, type Summary, verdictText } from '@/lib/core/verify/report';
import { CheckList } from '../case/check-list';
import { DeadlineWorking } from '../case/deadline-steps';
import { useRequestFacts } from '../case/request-facts';
import { Timeline } from '../case/timeline';
import { Actions } from '../ui/button';
import { takeFocus } from '../ui/focus';
import { Card, Facts } from '../ui/layout';
import { Notice } from '../ui/notice';
import { PrintButton } from '../ui/print-button';
import { useTexts } from '../ui/use-texts';
import { destinationOf } from '@/lib/core/request/answerer';

const TONES = { valid: 'good', unconfirmed: 'warn', invalid: 'bad' } as const;

/** A page for the case handler's file. Times are in UTC, as in the evidence. */
export function ReportView({
  report,
  name,
  digest,
}: {
  report: Report;
  name: string;
  digest: string;
}): ReactNode {
  const t = useTranslations('verify.report');
  const texts = useTexts();
  const { verdict, checks, summary } = report;
  return (
    <div className="stack" tabIndex={-1} ref={takeFocus} data-verdict={verdict}>
      <Notice tone={TONES[verdict]} title={t(verdict)}>
        <p>{verdictText(verdict, texts)}</p>
        {verdict === 'unconfirmed' && checks.every(({ id }) => id !== 'practice') && (
          <p className="no-print">{t('howToConfirm')}</p>
        )}
      </Notice>
      {summary && <WhatItSays {...summary} />}
      <Card title={t('checks')}>
        <CheckList checks={checks} />
        <Facts
          facts={[
            [t('file'), name],
            [t('digest'), printFingerprint(digest)],
          ]}
        />
      </Card>
      <Actions>
        <PrintButton />
      </Actions>
    </div>
  );
}

function WhatItSays({ statement, history }: Summary): ReactNode {
  const t = useTranslations('verify.report');
  const { instant } = useTexts();
  const { data } = useRequestFacts(statement);
  const { person, controller } = statement;
  return (
    <>
      <Card title={t('says')}>
        {history && (
          <p>
            <strong>{history.conclusion}</strong>
          </p>
        )}
        <Facts
          facts={[
            [t('requester'), `${person.name}\n${person.email}`],
            [t('company'), `${controller.name}\n${destinationOf(statement)}`],
            [t('reference'), statement.case],
            ...data,
          ]}
        />
        {history?.state.deadline && (
          <>
            <h3>{t('deadline')}</h3>
            <DeadlineWorking state={history.state} />
          </>
        )}
      </Card>
      {history && (
        <Card title={t('chronology')}>
          <Timeline
            utc
            rows={history.rows}
            dating={({ datedBy }) =>
              datedBy ? t('datedBy', { time: instant(datedBy) }) : t('undated')
            }
          />
        </Card>
      )}
    </>
  );
}
