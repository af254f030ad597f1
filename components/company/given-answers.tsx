import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { download } from '@/lib/browser/download';
import { pageFonts } from '@/lib/browser/instance';
import type { CaseRecord } from '@/lib/client/case-record';
import type { IncomingRequest } from '@/lib/client/incoming-request';
import { buildReceipt, listApart } from '@/lib/client/receipt';
import { chronology } from '@/lib/core/events/chronology';
import type { Entry } from '@/lib/core/events/entry';
import { isFromCompany, isOneOf, LETTER_TYPES } from '@/lib/core/events/message';
import { isTransfer } from '@/lib/core/transfer/transfer';
import { Timeline } from '../case/timeline';
import { Button } from '../ui/button';
import { takeFocus } from '../ui/focus';
import { Card } from '../ui/layout';
import { ErrorNotice, Notice } from '../ui/notice';
import { useAction } from '../ui/use-action';
import { useFormats } from '../ui/use-formats';
import { useTexts } from '../ui/use-texts';

interface Props {
  readonly incoming: IncomingRequest;
  readonly record: CaseRecord;
}

/** The last answer that was given from this tab, which alone can make its full receipt. */
export function LatestAnswer({ incoming, record }: Props): ReactNode {
  const t = useTranslations('answer.given');
  const { time } = useFormats();
  const entry = record.entries.findLast(
    ({ openings }) => openings['answerer.json'] ?? openings['manifest.json'],
  );
  // After an account check, the code is what the officer must see first.
  if (!entry || entry.event.type === 'account-asked') return null;
  const { event } = entry;
  return (
    <div key={event.seq} tabIndex={-1} ref={takeFocus}>
      <Notice
        tone="good"
        title={t(event.type === 'delivered' ? 'delivered' : 'recorded', { time: time(event.time) })}
      >
        {event.type === 'delivered' && incoming.deliveryKeys.length > 1 && !isTransfer(event) && (
          <p>{t('noInbox')}</p>
        )}
        <p>{t('keep')}</p>
        <ReceiptButton incoming={incoming} entry={entry} look="primary" label={t('receipt')} />
      </Notice>
    </div>
  );
}

/** What each side has said to the other. */
export function Exchange({ incoming, record }: Props): ReactNode {
  const t = useTranslations('answer.given');
  const texts = useTexts();
  const said = record.entries.filter(
    ({ event }) => isFromCompany(event.type) || isOneOf(LETTER_TYPES, event.type),
  );
  const receipt = ({ entry }: { entry: Entry }): ReactNode =>
    isFromCompany(entry.event.type) && (
      <ReceiptButton incoming={incoming} entry={entry} look="link" label={t('earlierReceipt')} />
    );
  return (
    said.length > 0 && (
      <Card title={t('history')}>
        <Timeline
          rows={chronology(said, incoming.request.statement, 'other', texts)}
          more={receipt}
        />
      </Card>
    )
  );
}

function ReceiptButton({
  incoming,
  entry: { event, openings },
  look,
  label,
}: {
  incoming: IncomingRequest;
  entry: Entry;
  look: 'primary' | 'link';
  label: string;
}): ReactNode {
  const { busy, error, run } = useAction();
  const texts = useTexts();
  const { seq } = event;
  const save = async (): Promise<void> => {
    const name = `receipt-${incoming.caseId}-${seq}`;
    download(`${name}.pdf`, await buildReceipt(incoming, { seq, openings }, pageFonts, texts));
    const list = listApart({ seq, openings });
    if (list) download(`${name}-files.bin`, list);
  };
  return (
    <>
      <ErrorNotice error={error} />
      <Button look={look} busy={busy} onClick={() => run(save)}>
        {label}
      </Button>
    </>
  );
}
