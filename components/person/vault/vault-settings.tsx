import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { addPasskeyHere } from '@/lib/browser/new-keys';
import { forgetOtherVaults, hasSeenOtherVault } from '@/lib/browser/other-vaults';
import { allCasesIn, deleteEverything } from '@/lib/client/person/case/vault-cases';
import { type Vault, vaultExpiry } from '@/lib/client/person/vault/vault';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { recoverySheets, unlockingPasskeys } from '@/lib/core/vault/document';
import { Actions, Button } from '../../ui/button';
import { ConfirmButton } from '../../ui/confirm';
import { ErrorNotice, Notice } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { useFormats } from '../../ui/use-formats';
import { fragmentLink } from '../../ui/use-fragment';

/**
 * Warns a person who has a passkey that is not known to unlock the vault, since they may wrongly
 * rely on it.
 */
export function SheetOnlyNotice({ vault }: { vault: Vault }): ReactNode {
  const t = useTranslations('cases.vault');
  return (
    vault.document.passkeys.length > unlockingPasskeys(vault.document) && (
      <Notice tone="warn">{t('noPrf')}</Notice>
    )
  );
}

/**
 * Offers a merge if this browser has seen another vault, since the person's requests may be split
 * between the two.
 */
export function OtherKeysNotice({ vault }: { vault: Vault }): ReactNode {
  const t = useTranslations('cases.vault');
  const [dismissed, setDismissed] = useState(false);
  if (dismissed || !hasSeenOtherVault(vault.document)) return null;
  const dismiss = (): void => {
    forgetOtherVaults(vault.document);
    setDismissed(true);
  };
  return (
    <Notice>
      <p>{t('otherKeys')}</p>
      <Actions>
        <a {...fragmentLink('merge')}>{t('mergeThem')}</a>
        <Button look="link" onClick={dismiss}>
          {t('notMine')}
        </Button>
      </Actions>
    </Notice>
  );
}

interface Props {
  readonly vault: Vault;
  readonly instance: InstanceDescription;
  readonly onChange: () => void;
  readonly onClose: (everythingDeleted: boolean) => void;
}

export function VaultSettings({ vault, instance, onChange, onClose }: Props): ReactNode {
  const t = useTranslations('cases.vault');
  const { day } = useFormats();
  const { busy, error, run } = useAction();
  const sheets = recoverySheets(vault.document);
  const addPasskey = async (): Promise<void> => {
    await addPasskeyHere(vault, vault.document.profile?.email ?? 'Handback');
    onChange();
  };
  const erase = async (): Promise<void> => {
    await deleteEverything(vault);
    onClose(true);
  };
  return (
    <section className="stack">
      <h2>{t('title')}</h2>
      <p role="status">
        {t('ways', { count: unlockingPasskeys(vault.document) })}{' '}
        {sheets > 1 && t('sheets', { count: sheets })}
      </p>
      <p className="hint">{t('expires', { day: day(vaultExpiry(instance)) })}</p>
      <SheetOnlyNotice vault={vault} />
      <div className="stack tight">
        <a {...fragmentLink('log')}>{t('log')}</a>
        <a {...fragmentLink('leave')}>{t('leave')}</a>
        <a {...fragmentLink('keys')}>{t('keys')}</a>
        <a {...fragmentLink('merge')}>{t('merge')}</a>
      </div>
      <ErrorNotice error={error} />
      <Actions>
        <Button onClick={() => onClose(false)}>{t('lock')}</Button>
        <Button busy={busy} onClick={() => run(addPasskey)}>
          {t('addPasskey')}
        </Button>
        <ConfirmButton
          label={t('delete')}
          question={t('deleteQuestion')}
          consequence={t('deleteConsequence', { count: allCasesIn(vault).length })}
          yes={t('deleteYes')}
          onConfirm={erase}
        >
          {hasSeenOtherVault(vault.document) && <Notice tone="warn">{t('deleteNotOthers')}</Notice>}
          <a {...fragmentLink('leave')}>{t('exportFirst')}</a>
        </ConfirmButton>
      </Actions>
    </section>
  );
}
