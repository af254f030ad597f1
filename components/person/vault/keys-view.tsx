import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { cachedSecret } from '@/lib/browser/cache';
import { rememberChanged } from '@/lib/browser/session';
import { allCasesIn } from '@/lib/client/person/case/vault-cases';
import { type KeyChange, rekey } from '@/lib/client/person/vault/rekey';
import { ensure } from '@/lib/core/errors';
import {
  newRecoveryCode,
  readRecoveryCode,
  type RecoveryCode,
} from '@/lib/core/keys/recovery-code';
import { recoverySheets, unlockingPasskeys } from '@/lib/core/vault/document';
import { Actions, Button } from '../../ui/button';
import { ConfirmButton } from '../../ui/confirm';
import { Choice } from '../../ui/fields';
import { Card, ViewHeading } from '../../ui/layout';
import { Notice } from '../../ui/notice';
import { useFormats } from '../../ui/use-formats';
import { RecoverySheet } from '../request/recovery-sheet';
import { RecoveryCodeForm } from '../unlock';
import type { VaultProps } from './vault-props';

/**
 * The new recovery code that is being shown. The person may have printed it already, so it must
 * survive a reload.
 */
const shownCode = cachedSecret<RecoveryCode>('new-recovery-code');

/**
 * The page for removing passkeys and replacing the recovery code. Unlike the other vault pages it
 * renders its own heading, because `RecoverySheet` has one too.
 */
export function KeysView({ vault, onChange }: VaultProps): ReactNode {
  const t = useTranslations('ownData.keys');
  const sheet = useTranslations('request.keys');
  const { time } = useFormats();
  const [step, setStep] = useState<'list' | 'sheet' | 'check' | 'replaced'>('list');
  const [code, setCode] = useState(() => shownCode.get() ?? newRecoveryCode());
  const [dropPasskeys, setDropPasskeys] = useState(true);
  const { passkeys } = vault.document;
  const sheets = recoverySheets(vault.document);
  const change = async (wanted: KeyChange): Promise<void> => {
    await rememberChanged(rekey(vault, wanted));
    onChange();
  };
  const showSheet = (): void => {
    shownCode.set(code);
    setStep('sheet');
  };

  if (step === 'sheet')
    return (
      <RecoverySheet
        code={code}
        passkey={unlockingPasskeys(vault.document) > 0 && !dropPasskeys ? 'unlocks' : undefined}
      >
        <Button look="primary" onClick={() => setStep('check')}>
          {sheet('kept')}
        </Button>
        <Button look="link" onClick={() => setStep('list')}>
          {sheet('back')}
        </Button>
      </RecoverySheet>
    );
  if (step === 'check') {
    const replace = async (typed: string): Promise<void> => {
      ensure(readRecoveryCode(typed) === code, 'recovery-code-other');
      await change({ recoveryCode: code, keepsPasskey: () => !dropPasskeys });
      shownCode.set(undefined);
      setCode(newRecoveryCode());
      setStep('replaced');
    };
    return (
      <div className="stack" key={step}>
        <ViewHeading>{sheet('checkTitle')}</ViewHeading>
        <p>
          {t('checkLead')} {t('keepBoth')}
        </p>
        <RecoveryCodeForm submit={t('replaceNow')} look="primary" onSubmit={replace} />
        <Button look="link" onClick={() => setStep('sheet')}>
          {sheet('showSheet')}
        </Button>
      </div>
    );
  }
  return (
    <>
      <ViewHeading>{t('title')}</ViewHeading>
      {step === 'replaced' && <Notice tone="good">{t('replaced')}</Notice>}
      <TakenNotice vault={vault} />
      <Card title={t('passkeys')}>
        {passkeys.length === 0 && <p>{t('none')}</p>}
        {passkeys.map(({ id, addedAt }, i) => (
          <div className="spread" key={id}>
            <span>{t('added', { number: i + 1, time: time(addedAt) })}</span>
            <ConfirmButton
              label={t('remove', { number: i + 1 })}
              question={t('removeQuestion')}
              consequence={t('removeConsequence')}
              yes={t('removeYes')}
              onConfirm={() => change({ keepsPasskey: (other) => other !== id })}
            />
          </div>
        ))}
      </Card>
      <Card title={t('recovery')}>
        <p>{t('recoveryLead')}</p>
        {sheets > 1 && <p>{t('severalSheets', { count: sheets })}</p>}
        <p className="hint">{t('copied')}</p>
        {passkeys.length > 0 && (
          <Choice
            label={t('drop')}
            hint={t('dropHint')}
            checked={dropPasskeys}
            onChange={setDropPasskeys}
          />
        )}
        <Actions>
          <Button onClick={showSheet}>{t('replace')}</Button>
        </Actions>
      </Card>
    </>
  );
}

export function TakenNotice({ vault }: Pick<VaultProps, 'vault'>): ReactNode {
  const t = useTranslations('ownData.keys');
  const names = allCasesIn(vault)
    .filter(({ entry }) => entry.taken)
    .map(({ name }) => name);
  return names.length > 0 && <Notice tone="bad">{t('taken', { names: names.join(', ') })}</Notice>;
}
