import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { destinationOf } from '@/lib/core/request/answerer';
import { printFingerprint } from '@/lib/core/text/line';
import type { Report, Summary } from '@/lib/core/verify/report';
import { CheckList } from '../case/check-list';
import { DeadlineWorking } from '../case/deadline-steps';
import { useRequestFacts } from '../case/request-facts';
import { Timeline } from '../case/timeline';
import { Actions } from '../ui/button';
import { Card, Facts } from '../ui/layout';
import { PrintButton } from '../ui/print-button';
import { useTexts } from '../ui/use-texts';
import { VerdictNotice } from './verdict';

export interface Checked {
  readonly report: Report;
  readonly name: string;
  readonly digest: string;
  /** When the file was checked, by the clock of the reader's own computer. */
  readonly time: string;
}

/**
 * Shows the report as a page that a case handler can print and file. Times are in UTC, as in the
 * evidence. `children` are shown after the verdict.
 */
export function ReportView({
  report,
  name,
  digest,
  time,
  children,
}: Checked & { children?: ReactNode }): ReactNode {
  const t = useTranslations('verify.report');
  const { instant } = useTexts();
  const { checks, summary } = report;
  return (
    <div className="stack">
      <VerdictNotice report={report} />
      <p className="hint">{t('checked', { name, time: instant(time) })}</p>
      {children}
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
