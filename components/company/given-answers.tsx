import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { download } from '@/lib/browser/download';
import { pageFonts } from '@/lib/browser/instance';
import { buildReceipt, listApart } from '@/lib/client/company/receipt';
import { chronology } from '@/lib/core/events/chronology';
import type { OpenedEvent } from '@/lib/core/events/opened-event';
import { hasRole, isFromCompany } from '@/lib/core/events/types';
import { isTransfer } from '@/lib/core/transfer/transfer';
import { Timeline } from '../case/timeline';
import { Button } from '../ui/button';
import { takeFocus } from '../ui/focus';
import { Card } from '../ui/layout';
import { ErrorNotice, Notice } from '../ui/notice';
import { useAction } from '../ui/use-action';
import { useFormats } from '../ui/use-formats';
import { useTexts } from '../ui/use-texts';
import type { RequestProps } from './request-props';

/**
 * Shows the company's last answer if it was given in this browser, which can therefore make its
 * full receipt.
 */
export function LatestAnswer({
  justGiven,
  ...props
}: RequestProps & { justGiven?: number }): ReactNode {
  const t = useTranslations('answer.given');
  const { time } = useFormats();
  const { incoming, record } = props;
  const entry = record.entries.findLast(({ event }) => isFromCompany(event.type));
  const isOurs = entry && Object.keys(entry.openings).length > 0;
  // After an account check the officer must see the code first, which `AccountCodeNotice` shows.
  if (!isOurs || entry.event.type === 'account-asked') return null;
  const { event } = entry;
  return (
    <div key={event.seq} tabIndex={-1} ref={event.seq === justGiven ? takeFocus : undefined}>
      <Notice
        tone="good"
        title={t(event.type === 'delivered' ? 'delivered' : 'recorded', { time: time(event.time) })}
      >
        {event.type === 'delivered' && incoming.receiverGone && !isTransfer(event) && (
          <p>{t('noInbox')}</p>
        )}
        <p>{t('keep')}</p>
        <ReceiptButton {...props} entry={entry} look="primary" label={t('receipt')} />
      </Notice>
    </div>
  );
}

/** Shows the company's answers and the person's messages to it as a timeline. */
export function Correspondence(props: RequestProps): ReactNode {
  const { incoming, record } = props;
  const t = useTranslations('answer.given');
  const texts = useTexts();
  const said = record.entries.filter(
    ({ event }) => isFromCompany(event.type) || hasRole(event.type, 'to-company'),
  );
  const receipt = ({ entry }: { entry: OpenedEvent }): ReactNode =>
    isFromCompany(entry.event.type) && (
      <ReceiptButton {...props} entry={entry} look="link" label={t('earlierReceipt')} />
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
  memory,
  entry: { event, openings },
  look,
  label,
}: RequestProps & {
  entry: OpenedEvent;
  look: 'primary' | 'link';
  label: string;
}): ReactNode {
  const { busy, error, run } = useAction();
  const texts = useTexts();
  const { seq } = event;
  const save = async (): Promise<void> => {
    const name = `receipt-${incoming.caseId}-${seq}`;
    const given = { seq, openings, ticket: memory.pass.get()?.ticket };
    download(`${name}.pdf`, await buildReceipt(incoming, given, pageFonts, texts));
    const list = listApart(given);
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
