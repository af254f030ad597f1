import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { download } from '@/lib/browser/download';
import { pageFonts } from '@/lib/browser/instance';
import { buildTransferReceipt } from '@/lib/client/person/case/transfer-receipt';
import { isTransfer, transferStatusOf } from '@/lib/core/transfer/transfer';
import { STATUS_TONES } from '../../../receiver/offer-facts';
import { Actions, Button } from '../../../ui/button';
import { ConfirmButton } from '../../../ui/confirm';
import { Card } from '../../../ui/layout';
import { ErrorNotice, Tag } from '../../../ui/notice';
import { useAction } from '../../../ui/use-action';
import { useFormats } from '../../../ui/use-formats';
import { useTexts } from '../../../ui/use-texts';
import type { CaseProps } from '../case-props';

/** Lists the case's transfers, each with its receiver's decision. */
export function Transfers({ own, instance, record, onChange }: CaseProps): ReactNode {
  const t = useTranslations('transfer');
  const texts = useTexts();
  const { time, size } = useFormats();
  const { busy, error, run } = useAction();
  const events = record.chain.events.filter(isTransfer).reverse();
  if (events.length === 0) return null;
  return (
    <Card title={t('own.title')}>
      <ErrorNotice error={error} />
      {events.map((event) => {
        const { seq, facts } = event;
        const held = record.deliveries.some(({ id }) => id === facts.delivery);
        const decided = transferStatusOf(record.chain.events, seq);
        const status = decided === 'waiting' && !held ? 'gone' : decided;
        const save = async (): Promise<void> =>
          download(
            `transfer-${own.entry.id}-${seq}.pdf`,
            await buildTransferReceipt(own, instance, event, pageFonts, texts),
          );
        return (
          <div key={seq} className="stack tight">
            <div className="spread">
              <strong>{record.entries[seq]?.receiver?.name}</strong>
              <Tag tone={STATUS_TONES[status]}>{t(`statuses.${status}`)}</Tag>
            </div>
            <p className="hint">
              {time(event.time)} · {size(facts.bytes)}
            </p>
            <Actions>
              <Button look="link" busy={busy} onClick={() => run(save)}>
                {t('receipt')}
              </Button>
              {event.type === 'forwarded' && held && (
                <ConfirmButton
                  label={t('own.takeBack')}
                  question={t('own.takeBackQuestion')}
                  consequence={t('own.takeBackConsequence')}
                  yes={t('own.takeBackYes')}
                  onConfirm={() => own.eraseDelivery(facts.delivery).then(onChange)}
                />
              )}
            </Actions>
          </div>
        );
      })}
    </Card>
  );
}
