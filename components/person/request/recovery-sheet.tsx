import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { download } from '@/lib/browser/download';
import { printCode } from '@/lib/core/keys/printed-code';
import type { RecoveryCode } from '@/lib/core/keys/recovery-code';
import { Actions, Button } from '../../ui/button';
import { ViewHeading } from '../../ui/layout';
import { Notice } from '../../ui/notice';
import { PrintButton } from '../../ui/print-button';
import { QrCode } from '../../ui/qr-code';

interface Props {
  readonly code: RecoveryCode;
  /**
   * Whether the person's passkey is known to unlock the vault. Only then is the sheet presented as
   * a spare, and not as the only way in.
   */
  readonly passkey?: 'unlocks' | 'unproven';
  /** The buttons that continue or go back. */
  readonly children: ReactNode;
}

export function RecoverySheet({ code, passkey, children }: Props): ReactNode {
  const t = useTranslations('request.sheet');
  const printed = printCode(code);
  const use = t('use', { url: `${location.origin}/cases` });
  const save = (): void =>
    download(
      'handback-recovery-sheet.txt',
      `${[t('heading'), printed, use, t('warning')].join('\r\n\r\n')}\r\n`,
    );
  return (
    <>
      <div className="stack no-print">
        <ViewHeading>{t('title')}</ViewHeading>
        {passkey === 'unproven' && <Notice tone="warn">{t('passkeyUnproven')}</Notice>}
        <p>{t(passkey === 'unlocks' ? 'lead' : 'leadOnlyWay')}</p>
      </div>
      <section className="sheet stack">
        <h2>{t('heading')}</h2>
        <div className="sheet-code">
          <p data-testid="recovery-code" translate="no">
            {printed.slice(0, 24)}
            <br />
            {printed.slice(24)}
          </p>
          <QrCode content={printed} label={t('qr')} />
        </div>
        <p>{use}</p>
        <p className="hint">{t('warning')}</p>
      </section>
      <Actions>
        <PrintButton />
        <Button onClick={save}>{t('save')}</Button>
      </Actions>
      <Actions>{children}</Actions>
    </>
  );
}
