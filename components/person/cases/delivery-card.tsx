import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import { saveArchive, saveFile } from '@/lib/browser/save-delivery';
import type { OwnCase } from '@/lib/client/own-case';
import type { Watcher } from '@/lib/client/upload';
import type { EventOf } from '@/lib/core/events/event';
import { Actions, Button } from '../../ui/button';
import { ConfirmButton } from '../../ui/confirm';
import { FileList } from '../../ui/file-list';
import { Card } from '../../ui/layout';
import { ErrorNotice, Waiting } from '../../ui/notice';
import { ProgressBar, useTransfer } from '../../ui/transfer';
import { useFormats } from '../../ui/use-formats';
import { useLoaded } from '../../ui/use-loaded';

interface Props {
  readonly own: OwnCase;
  readonly event: EventOf<'delivered'>;
  readonly expiresAt: string;
  readonly onErased: () => void;
}

export function DeliveryCard({ own, event: latest, expiresAt, onErased }: Props): ReactNode {
  const t = useTranslations('cases.delivery');
  const { day, size } = useFormats();
  // An event never changes, though each poll brings a new copy of it.
  const [event] = useState(latest);
  const {
    settled,
    value: delivery,
    error,
    reload,
  } = useLoaded(useCallback(() => own.openDelivery(event), [own, event]));
  const transfer = useTransfer();
  const [saved, setSaved] = useState(false);

  const save = (work: (watcher: Watcher) => Promise<void>): void =>
    transfer.run(async (watcher) => {
      setSaved(false);
      await work(watcher);
      setSaved(true);
    });
  const erase = async (): Promise<void> => {
    await own.eraseDelivery(event.facts.delivery);
    onErased();
  };
  const archiveName = `${own.statement.controller.name} ${event.time.slice(0, 10)}.zip`;
  const busy = Boolean(transfer.progress);

  return (
    <Card title={t('title', { day: day(event.time) })}>
      {!settled && <Waiting>{t('opening')}</Waiting>}
      <ErrorNotice error={error}>
        <Button onClick={reload}>{t('tryAgain')}</Button>
      </ErrorNotice>
      {delivery && (
        <>
          <p>
            {t('summary', {
              count: delivery.manifest.files.length,
              size: size(event.facts.bytes),
              day: day(expiresAt),
            })}
          </p>
          <FileList
            files={delivery.manifest.files}
            verb={t('save')}
            busy={busy}
            onPress={(file) => save((watcher) => saveFile(delivery, file, watcher))}
          />
        </>
      )}
      <ErrorNotice error={transfer.error} />
      {transfer.progress && <ProgressBar label={t('decrypting')} progress={transfer.progress} />}
      {saved && <p role="status">{t('saved')}</p>}
      <Actions>
        {delivery && (
          <Button
            look="primary"
            busy={busy}
            onClick={() => save((watcher) => saveArchive(delivery, archiveName, watcher))}
          >
            {t('saveAll')}
          </Button>
        )}
        <ConfirmButton
          label={t('delete')}
          question={t('deleteQuestion')}
          consequence={t('deleteConsequence')}
          yes={t('deleteYes')}
          onConfirm={erase}
        />
      </Actions>
    </Card>
  );
}
