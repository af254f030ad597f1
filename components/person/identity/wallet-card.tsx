import { useTranslations } from 'next-intl';
import { type ReactNode, useEffect, useState } from 'react';
import { pause } from '@/lib/client/transport/retry';
import { isHandbackError } from '@/lib/core/errors';
import { SECOND } from '@/lib/core/time';
import { Actions, Button } from '../../ui/button';
import { Card } from '../../ui/layout';
import { ErrorNotice, Notice, Waiting } from '../../ui/notice';
import { QrCode } from '../../ui/qr-code';
import { useAction } from '../../ui/use-action';
import type { CardProps } from './card-props';

/**
 * Offers to prove identity with a wallet. Once a wallet has answered, `EidCard` shows the result.
 */
export function WalletCard({ unsent, instance, preview, onChange }: CardProps): ReactNode {
  const t = useTranslations('identity.wallet');
  const { busy, error, run } = useAction();
  const [link, setLink] = useState<{ device: 'same' | 'other'; url: string }>();
  const [failure, setFailure] = useState<unknown>();

  useEffect(() => {
    if (link?.device !== 'other') return undefined;
    const shown = new AbortController();
    const wait = async (): Promise<void> => {
      for (let answered = false; !answered;) {
        await pause(SECOND, shown.signal);
        if (shown.signal.aborted) return;
        answered = await unsent.comeBack('').catch((error: unknown) => {
          if (!isHandbackError(error, 'network')) throw error;
          return false;
        });
      }
      await onChange();
    };
    void wait()
      .catch(setFailure)
      .then(() => shown.signal.aborted || setLink(undefined));
    return () => shown.abort();
  }, [link, unsent, onChange]);

  if (!instance.wallet || preview.proven.eid || preview.signed) return null;
  const start = (device: 'same' | 'other'): void =>
    run(async () => {
      setFailure(undefined);
      const url = await unsent.startWallet(device);
      setLink({ device, url });
      if (device === 'same') location.assign(url);
    });
  return (
    <Card title={t('title')}>
      <p>{t('lead')}</p>
      {instance.practice && <Notice>{t('practice')}</Notice>}
      <ErrorNotice error={error ?? failure} />
      {link?.device === 'other' ? (
        <>
          <div className="wallet-code">
            <QrCode content={link.url} label={t('qr')} />
          </div>
          <p>{t('scan')}</p>
          {instance.practice && (
            <a href={link.url} target="_blank">
              {t('openPractice')}
            </a>
          )}
          <Waiting>{t('waiting')}</Waiting>
          <Button look="link" onClick={() => setLink(undefined)}>
            {t('cancel')}
          </Button>
        </>
      ) : (
        <Actions>
          <Button busy={busy} onClick={() => start('same')}>
            {t('here')}
          </Button>
          {instance.wallet.qr && (
            <Button busy={busy} onClick={() => start('other')}>
              {t('elsewhere')}
            </Button>
          )}
        </Actions>
      )}
      {link?.device === 'same' && (
        <p className="hint">
          {t.rich('notOpened', { link: (text) => <a href={link.url}>{text}</a> })}
        </p>
      )}
    </Card>
  );
}
