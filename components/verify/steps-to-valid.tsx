import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { cleanLine } from '@/lib/core/text/line';
import { hasTrustedKey, type Report } from '@/lib/core/verify/report';
import type { Trust } from '@/lib/core/verify/trust';
import { Card } from '../ui/layout';
import { Tag } from '../ui/notice';
import {
  type Adding,
  FetchedTrust,
  type LookUp,
  type SiteHelp,
  TrustFile,
  TypedFingerprint,
  TypedHeader,
} from './trust-inputs';

type Props = Adding & SiteHelp & { readonly report: Report };

/** Whether adding trust can make this report valid. */
export const hasSteps = ({ verdict, subject, summary }: Report): boolean =>
  verdict === 'unconfirmed' &&
  (subject === 'stamp' || (subject === 'evidence' && !summary?.statement.practice));

/** Lists the steps that would make the verdict valid, for a reader who knows no cryptography. */
export function StepsToValid(props: Props): ReactNode {
  const t = useTranslations('verify.steps');
  const { report, onAdd } = props;
  const origin = report.summary?.statement.origin;
  const hasKey = hasTrustedKey(report.checks);
  const isDated = report.summary?.history?.rows.some(({ datedBy }) => datedBy) ?? false;
  return (
    <div className="no-print">
      <Card title={t('title')}>
        <ol className="stack">
          {origin && (
            <Step title={t('key.title')} done={hasKey}>
              <p>{t('key.how', { site: origin })}</p>
              <TrustFile label={t('key.add')} onAdd={onAdd} />
              <TypedFingerprint onAdd={onAdd} />
            </Step>
          )}
          <Step title={t('date.title')} done={isDated}>
            <ByAuthority {...props} />
            <ByLedger {...props} />
            {report.authoritiesWanted.length + report.blocksWanted.length === 0 && (
              <p>{t('date.none')}</p>
            )}
          </Step>
        </ol>
      </Card>
    </div>
  );
}

function Step({
  title,
  done,
  children,
}: {
  title: string;
  done: boolean;
  children: ReactNode;
}): ReactNode {
  const t = useTranslations('verify.steps');
  return (
    <li>
      <div className="stack tight">
        <div className="spread">
          <h3>{title}</h3>
          <Tag tone={done ? 'good' : 'warn'}>{t(done ? 'done' : 'open')}</Tag>
        </div>
        {!done && children}
      </div>
    </li>
  );
}

function ByAuthority({ report: { authoritiesWanted }, onAdd }: Props): ReactNode {
  const t = useTranslations('verify.steps.date');
  return (
    authoritiesWanted.length > 0 && (
      <>
        <p>{t('authority', { names: cleanLine(authoritiesWanted.join(', ')) })}</p>
        <TrustFile label={t('addCertificate')} onAdd={onAdd} />
      </>
    )
  );
}

function ByLedger({
  report: { blocksWanted, authoritiesWanted },
  lookUp,
  onAdd,
}: Props): ReactNode {
  const t = useTranslations('verify.steps.date');
  return (
    blocksWanted.length > 0 && (
      <>
        <p>{t('ledger', { also: String(authoritiesWanted.length > 0) })}</p>
        <LedgerInputs heights={blocksWanted} lookUp={lookUp} onAdd={onAdd} />
      </>
    )
  );
}

export function LedgerInputs({
  heights,
  lookUp,
  onAdd,
}: Adding & SiteHelp & { heights: readonly number[] }): ReactNode {
  const t = useTranslations('verify.trust');
  return (
    <>
      {lookUp && (
        <>
          <FetchedTrust
            label={t('lookUp')}
            fetch={() => headersFrom(lookUp, heights)}
            onAdd={onAdd}
          />
          <p className="hint">{t('lookUpHint')}</p>
        </>
      )}
      <TypedHeader heights={heights} onAdd={onAdd} />
    </>
  );
}

async function headersFrom(lookUp: LookUp, heights: readonly number[]): Promise<Partial<Trust>> {
  const headers = [];
  for (const height of heights.slice(0, 100))
    headers.push({ height, header: await lookUp(height) });
  return { headers };
}
