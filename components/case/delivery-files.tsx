import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { saveArchive, saveFile } from '@/lib/browser/save-delivery';
import type { Watcher } from '@/lib/client/upload';
import type { OpenDelivery } from '@/lib/core/delivery/unpack';
import { Actions, Button } from '../ui/button';
import { FileList } from '../ui/file-list';
import { ErrorNotice } from '../ui/notice';
import { ProgressBar, useTransfer } from '../ui/transfer';

interface Props {
  readonly delivery: OpenDelivery;
  readonly archiveName: string;
  readonly saveEncrypted?: (watcher: Watcher) => Promise<void>;
}

export function DeliveryFiles({ delivery, archiveName, saveEncrypted }: Props): ReactNode {
  const t = useTranslations('common.delivery');
  const { progress, error, run } = useTransfer();
  const [saved, setSaved] = useState<'saved' | 'savedEncrypted'>();
  const save = (work: (watcher: Watcher) => Promise<void>, outcome: typeof saved = 'saved'): void =>
    run(async (watcher) => {
      setSaved(undefined);
      await work(watcher);
      setSaved(outcome);
    });
  const busy = Boolean(progress);
  return (
    <>
      <FileList
        files={delivery.manifest.files}
        verb={t('save')}
        busy={busy}
        onPress={(file) => save((watcher) => saveFile(delivery, file, watcher))}
      />
      <ErrorNotice error={error} />
      {progress && <ProgressBar label={t('working')} progress={progress} />}
      {saved && <p role="status">{t(saved)}</p>}
      <Actions>
        <Button
          look="primary"
          busy={busy}
          onClick={() => save((watcher) => saveArchive(delivery, archiveName, watcher))}
        >
          {t('saveAll')}
        </Button>
        {saveEncrypted && (
          <Button busy={busy} onClick={() => save(saveEncrypted, 'savedEncrypted')}>
            {t('saveEncrypted')}
          </Button>
        )}
      </Actions>
    </>
  );
}
