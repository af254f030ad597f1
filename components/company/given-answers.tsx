import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { download } from '@/lib/browser/download';
import { keptOpenings } from '@/lib/browser/given-answers';
import { pageFonts } from '@/lib/browser/instance';
import type { CaseRecord } from '@/lib/client/case-record';
import type { IncomingRequest } from '@/lib/client/incoming-request';
import { buildReceipt } from '@/lib/client/receipt';
import { eventsOfType } from '@/lib/core/events/chain';
import { Button } from '../ui/button';
import { takeFocus } from '../ui/focus';
import { ErrorNotice, Notice } from '../ui/notice';
import { useAction } from '../ui/use-action';
import { useFormats } from '../ui/use-formats';

export function GivenAnswers({
  incoming,
  record,
}: {
  incoming: IncomingRequest;
  record: CaseRecord;
}): ReactNode {
  const t = useTranslations('answer.given');
  const { time, size } = useFormats();
  const { busy, error, run } = useAction();
  const { caseId } = incoming;
  const saveReceipt = async (seq: number): Promise<void> => {
    const answer = { seq, openings: keptOpenings(caseId, seq) ?? {} };
    download(`receipt-${caseId}-${seq}.pdf`, await buildReceipt(incoming, answer, pageFonts));
  };
  return (
    <>
      {eventsOfType(record.chain, 'delivered').map(({ seq, time: when, facts }) => {
        const ours = keptOpenings(caseId, seq) !== undefined;
        return (
          <div key={seq} tabIndex={-1} ref={ours ? takeFocus : undefined}>
            <Notice tone="good" title={t('title', { time: time(when) })}>
              <p>
                {t('text', { size: size(facts.bytes) })} {t(ours ? 'keep' : 'withoutList')}
              </p>
              <Button
                look={ours ? 'primary' : 'secondary'}
                busy={busy}
                onClick={() => run(() => saveReceipt(seq))}
              >
                {t('receipt')}
              </Button>
            </Notice>
          </div>
        );
      })}
      <ErrorNotice error={error} />
    </>
  );
}
