import { useTranslations } from 'next-intl';
import { type ReactNode, useEffect, useEffectEvent, useState } from 'react';
import { saveArchive, saveEncrypted, saveOne } from '@/lib/browser/save-delivery';
import { canSaveFolder, saveFolder } from '@/lib/browser/save-folder';
import type { Cipher } from '@/lib/core/delivery/cipher';
import { withDataPackage } from '@/lib/core/delivery/data-package';
import { SEGMENT_BYTES } from '@/lib/core/delivery/manifest';
import { safeFileName } from '@/lib/core/delivery/safe-paths';
import type { Envelope } from '@/lib/core/delivery/saved';
import type { StoredDelivery } from '@/lib/core/delivery/stored';
import { contentsOf, type OpenDelivery, unpack, unpackAtOnce } from '@/lib/core/delivery/unpack';
import type { Watcher } from '@/lib/core/delivery/watcher';
import { Actions, Button } from '../ui/button';
import { FileList } from '../ui/file-list';
import { ProgressBar, useLongTask } from '../ui/long-task';
import { ErrorNotice } from '../ui/notice';

interface Props {
  readonly stored: StoredDelivery;
  readonly cipher: Cipher;
  /** The name for the saved archive or folder. */
  readonly name: string;
  /** If this is given, the user can also save an encrypted copy. */
  readonly envelope?: () => Promise<Envelope>;
}

export function DeliveryFiles({ stored, cipher, name, envelope }: Props): ReactNode {
  const t = useTranslations('common.delivery');
  const { progress, error, run } = useLongTask();
  const [outcome, setOutcome] = useState<string>();
  const [delivery, setDelivery] = useState(() => unpackAtOnce(stored, cipher));

  const busy = Boolean(progress);
  const start = (work: (watcher: Watcher) => Promise<string>): void =>
    run(async (watcher) => {
      setOutcome(undefined);
      setOutcome(await work(watcher));
    });
  const check = async (watcher: Watcher): Promise<string> => {
    setDelivery(await unpack(stored, cipher, watcher));
    return t('checked');
  };
  // Opening a delivery that is a single OpenPGP message downloads all of it. So only a small one
  // opens by itself, and a large one waits until the user presses the button.
  const openIfSmall = useEffectEvent(() => {
    if (!delivery && stored.bytes <= SEGMENT_BYTES) start(check);
  });
  useEffect(() => openIfSmall(), []);

  const intoFolder = async (open: OpenDelivery, watcher: Watcher): Promise<string> => {
    const warning = { name: t('unfinishedName'), text: t('unfinished') };
    const folder = await saveFolder(
      safeFileName(name),
      withDataPackage(contentsOf(open, watcher), name),
      warning,
    );
    return t('savedFolder', { folder });
  };

  return (
    <>
      {!delivery && <p>{t('unchecked')}</p>}
      {delivery && (
        <FileList
          files={delivery.files}
          verb={t('save')}
          busy={busy}
          onPress={(file) =>
            start(async (watcher) => t(`saved.${await saveOne(delivery, file, watcher)}`))
          }
        />
      )}
      <ErrorNotice error={error} />
      {progress && <ProgressBar label={t('working')} progress={progress} />}
      {outcome && <p role="status">{outcome}</p>}
      <Actions>
        {!delivery && (
          <Button look="primary" busy={busy} onClick={() => start(check)}>
            {t('check')}
          </Button>
        )}
        {delivery && (
          <Button
            look="primary"
            busy={busy}
            onClick={() =>
              start(async (watcher) => t(`saved.${await saveArchive(delivery, name, watcher)}`))
            }
          >
            {t('saveAll')}
          </Button>
        )}
        {delivery && canSaveFolder() && (
          <Button busy={busy} onClick={() => start((watcher) => intoFolder(delivery, watcher))}>
            {t('saveFolder')}
          </Button>
        )}
        {envelope && (
          <Button
            busy={busy}
            onClick={() =>
              start((watcher) =>
                saveEncrypted(stored, envelope, watcher).then(() => t('savedEncrypted')),
              )
            }
          >
            {t('saveEncrypted')}
          </Button>
        )}
      </Actions>
    </>
  );
}
