import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { findingsOf, type FormatFinding } from '@/lib/core/inspect/report/overview';
import { findingText } from '@/lib/core/inspect/report/wording';
import { CATEGORIES, type Category } from '@/lib/core/request/terms';
import { cleanLine } from '@/lib/core/text/line';
import { Button } from '../ui/button';
import { Card, Details, Facts } from '../ui/layout';
import { Notice } from '../ui/notice';
import { useFormats } from '../ui/use-formats';
import { useTexts } from '../ui/use-texts';
import { FaultNotice } from './fault-notice';
import { MonthChart } from './month-chart';
import type { Exploring } from './use-explorer';

interface Props {
  readonly exploring: Exploring;
  /** The categories that the request names. */
  readonly requested?: readonly Category[];
  /** Renders the actions that the user can take about the findings. */
  readonly children?: (findings: readonly FormatFinding[]) => ReactNode;
}

export const ExportSummary = (props: Props): ReactNode => (
  <div className="halves summary">
    <Overview {...props} />
    <FormatCheck {...props} />
  </div>
);

function Overview({ exploring: { progress } }: Props): ReactNode {
  const t = useTranslations('viewer.overview');
  const { inspect, terms } = useTexts();
  const { size } = useFormats();
  const { kinds, records, dates } = progress.overview;
  const facts = ([...CATEGORIES, 'other'] as const).map((kind) => {
    const { files = 0, records: count = 0 } = kinds[kind] ?? {};
    const amount = [
      ...(count ? [inspect('records', { count })] : []),
      inspect('files', { count: files }),
    ];
    return [
      kind === 'other' ? inspect('other') : terms(`categories.${kind}`),
      files > 0 && amount.join(' · '),
    ] as const;
  });
  return (
    <Card title={t('title')}>
      <p className="lead">
        {[
          ...(records ? [inspect('records', { count: records })] : []),
          inspect('files', { count: progress.files }),
          size(progress.bytes),
        ].join(' · ')}
      </p>
      {dates && <MonthChart dates={dates} />}
      {progress.overview.files > 0 && (
        <>
          <Facts facts={facts} />
          <p className="hint">{t('guessed')}</p>
        </>
      )}
    </Card>
  );
}

export function FormatCheck({
  exploring,
  requested = [],
  tagged,
  children,
}: Props & { tagged?: boolean }): ReactNode {
  const t = useTranslations('viewer.check');
  const texts = useTexts();
  const { size } = useFormats();
  const { explorer, progress, tags, tagsFault } = exploring;
  const { stage, overview, failure } = progress;
  const survey = (): void => void explorer().survey();
  const findings = findingsOf(overview, requested).filter(
    ({ kind }) => !tagged || kind !== 'no-metadata',
  );
  const count = (standing: keyof typeof overview.standings): number =>
    overview.standings[standing]?.count ?? 0;
  return (
    <Card title={t('title')}>
      <FaultNotice fault={failure}>
        {stage === 'reading' && <Button onClick={survey}>{t('resume')}</Button>}
      </FaultNotice>
      {stage === 'listed' && (
        <Button look="primary" onClick={survey}>
          {t('start', { size: size(progress.bytes) })}
        </Button>
      )}
      {(stage === 'listing' || stage === 'reading') && !failure && (
        <div className="stack tight">
          <p className="hint">{t('reading')}</p>
          <progress
            aria-label={t('reading')}
            max={progress.bytes || 1}
            value={progress.readBytes}
          />
        </div>
      )}
      {stage === 'done' && (
        <>
          <p role="status">
            {t('tally', { count: count('structured'), total: overview.files - count('metadata') })}{' '}
            {count('own-upload') > 0 && t('uploads', { count: count('own-upload') })}{' '}
            {count('unjudged') > 0 && t('unjudged', { count: count('unjudged') })}
          </p>
          {findings.map((finding) => (
            <Notice key={finding.kind} tone={finding.kind === 'no-metadata' ? 'info' : 'warn'}>
              {findingText(finding, texts)}
            </Notice>
          ))}
          {findings.length > 0 && children?.(findings)}
        </>
      )}
      <FaultNotice fault={tagsFault} />
      {tags.leftOut.length > 0 && (
        <Details summary={t('leftOut', { count: tags.leftOut.length })}>
          <Facts
            facts={tags.leftOut
              .slice(0, 200)
              .map(({ file, field, reason }) => [
                cleanLine([file, field].filter(Boolean).join(': ')),
                texts.inspect(`reasons.${reason}`),
              ])}
          />
          <p className="hint">{t('leftOutHint')}</p>
        </Details>
      )}
      <p className="hint">{t('advice')}</p>
    </Card>
  );
}
