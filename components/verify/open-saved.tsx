import { BlobReader } from '@zip.js/zip.js/lib/zip-core-native.js';
import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import { localCipher } from '@/lib/core/delivery/cipher';
import { openSaved } from '@/lib/core/delivery/saved';
import { importCaseKey } from '@/lib/core/keys/case-key';
import { decodeTextFile } from '@/lib/core/text/decode';
import { DeliveryFiles } from '../case/delivery-files';
import { Actions } from '../ui/button';
import { FileButton } from '../ui/file-button';
import { Card } from '../ui/layout';
import { ErrorNotice } from '../ui/notice';
import { useLoaded } from '../ui/use-loaded';

const MAX_KEY_BYTES = 64 * 1024;

/**
 * Lets the person open an encrypted copy with their exported case key. It must work with no server,
 * so it decrypts without workers, whose scripts would have to be fetched.
 */
export function OpenSaved({ caseKey }: { caseKey?: string }): ReactNode {
  const t = useTranslations('verify.saved');
  const [{ copy, key }, setFiles] = useState<{ copy?: File; key?: File }>({});
  const open = useCallback(async () => {
    const armored = key
      ? decodeTextFile(new Uint8Array(await key.slice(0, MAX_KEY_BYTES).arrayBuffer()))
      : caseKey;
    return copy && armored
      ? openSaved(new BlobReader(copy), await importCaseKey(armored))
      : undefined;
  }, [copy, key, caseKey]);
  const { value: delivery, error } = useLoaded(open);

  return (
    <div className="no-print">
      <Card title={t('title')}>
        {!caseKey && <p>{t('lead')}</p>}
        <Actions>
          <FileButton
            label={t('copy')}
            pick="file"
            onPick={([file]) => setFiles({ key, copy: file })}
          />
          <bdi className="hint">{copy?.name}</bdi>
        </Actions>
        {!caseKey && (
          <Actions>
            <FileButton
              label={t('key')}
              pick="file"
              onPick={([file]) => setFiles({ copy, key: file })}
            />
            <bdi className="hint">{key?.name}</bdi>
          </Actions>
        )}
        <ErrorNotice error={error} />
        {delivery && (
          <DeliveryFiles stored={delivery} cipher={localCipher} name={delivery.manifest.delivery} />
        )}
      </Card>
    </div>
  );
}
