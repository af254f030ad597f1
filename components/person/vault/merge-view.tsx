import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { noteVault } from '@/lib/browser/other-vaults';
import type { UnlockedVault } from '@/lib/browser/session';
import { allCasesIn } from '@/lib/client/person/case/vault-cases';
import { isSameVault, mergeVaults } from '@/lib/client/person/vault/merge-vaults';
import type { Vault } from '@/lib/client/person/vault/vault';
import { ensure } from '@/lib/core/errors';
import { Actions, Button } from '../../ui/button';
import { takeFocus } from '../../ui/focus';
import { Card } from '../../ui/layout';
import { ErrorNotice, Notice } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { AskForKeys } from '../unlock';
import type { VaultProps } from './vault-props';

/** Opens a second vault, shows what it holds, and then merges it into this tab's vault. */
export function MergeView({ vault }: VaultProps): ReactNode {
  const t = useTranslations('ownData.merge');
  const [other, setOther] = useState<Vault>();
  const [merged, setMerged] = useState(false);
  const { busy, error, run } = useAction();
  const choose = (opened: UnlockedVault): void => {
    ensure(!isSameVault(vault, opened.vault), 'vault-same');
    setOther(opened.vault);
  };
  const merge = async (chosen: Vault): Promise<void> => {
    await mergeVaults(vault, chosen);
    noteVault(vault.document);
    setMerged(true);
  };

  if (merged)
    return (
      <div tabIndex={-1} ref={takeFocus}>
        <Notice tone="good" title={t('done', { count: vault.document.cases.length })}>
          <p>{t('doneNext')}</p>
        </Notice>
      </div>
    );
  if (!other)
    return (
      <>
        <p>{t('lead')}</p>
        <AskForKeys onOpen={choose} />
      </>
    );
  const companies = allCasesIn(other).map(({ name }) => name);
  return (
    <div tabIndex={-1} ref={takeFocus}>
      <Card title={t('found', { count: companies.length })}>
        {companies.length > 0 && <p>{companies.join(', ')}</p>}
        <p>{t('effect')}</p>
        <ErrorNotice error={error} />
        <Actions>
          <Button look="primary" busy={busy} onClick={() => run(() => merge(other))}>
            {t('merge')}
          </Button>
          <Button look="link" busy={busy} onClick={() => setOther(undefined)}>
            {t('cancel')}
          </Button>
        </Actions>
      </Card>
    </div>
  );
}
