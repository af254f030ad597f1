'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import { lockEveryTab } from '@/lib/browser/lock';
import { forgetVault } from '@/lib/browser/other-vaults';
import { resumeVault } from '@/lib/browser/session';
import { hasSeenVault } from '@/lib/browser/visitor';
import { OwnCase } from '@/lib/client/person/case/own-case';
import { allCasesIn } from '@/lib/client/person/case/vault-cases';
import type { Vault } from '@/lib/client/person/vault/vault';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { Button } from '../ui/button';
import { ViewHeading } from '../ui/layout';
import { ErrorNotice, Notice, StaleNotice, Waiting } from '../ui/notice';
import { goToFragment, useFragment } from '../ui/use-fragment';
import { useLoaded } from '../ui/use-loaded';
import { useTexts } from '../ui/use-texts';
import { CaseView } from './case/case-view';
import { UnreadCaseView } from './case/unread-case-view';
import { MovedCaseRow } from './import/moved-case';
import { CaseList } from './list/case-list';
import { Unlock } from './unlock';
import { TakenNotice } from './vault/keys-view';
import { useLiveVault } from './vault/use-live-vault';
import { isVaultPage, VaultPage } from './vault/vault-pages';
import { OtherKeysNotice, VaultSettings } from './vault/vault-settings';

export function Cases({ instance }: { instance: InstanceDescription }): ReactNode {
  useTexts();
  const t = useTranslations('cases');
  const { settled, value: vault, error, reload } = useLoaded(resumeVault);
  const [closed, setClosed] = useState<'erased' | 'gone'>();
  const close = (everythingDeleted: boolean): void => {
    lockEveryTab();
    if (vault && everythingDeleted) forgetVault(vault.document);
    setClosed(everythingDeleted ? 'erased' : undefined);
    reload();
  };
  const onGone = useCallback(() => {
    setClosed('gone');
    reload();
  }, [reload]);
  const erased = closed === 'erased';

  if (!settled) return <Waiting>{t('loading')}</Waiting>;
  if (vault)
    return (
      <OpenVault
        vault={vault}
        instance={instance}
        onChange={reload}
        onGone={onGone}
        onClose={close}
      />
    );
  return (
    <div className="prose stack">
      <ViewHeading>{t('lockedTitle')}</ViewHeading>
      {closed === 'gone' && <Notice>{t('gone')}</Notice>}
      {erased && <Notice tone="good">{t('erased')}</Notice>}
      {erased && hasSeenVault() && <Notice tone="warn">{t('othersRemain')}</Notice>}
      <ErrorNotice error={error}>
        <Button onClick={reload}>{t('tryAgain')}</Button>
      </ErrorNotice>
      <p>{t.rich('lockedLead', { link: (text) => <a href="/request">{text}</a> })}</p>
      <Unlock onOpen={reload} />
      <p>{t.rich('arriving', { link: (text) => <a href="/import">{text}</a> })}</p>
    </div>
  );
}

interface OpenProps {
  readonly vault: Vault;
  readonly instance: InstanceDescription;
  readonly onChange: () => void;
  readonly onGone: () => void;
  readonly onClose: (everythingDeleted: boolean) => void;
}

function OpenVault({ vault, instance, onChange, onGone, onClose }: OpenProps): ReactNode {
  const t = useTranslations('cases');
  const [wanted, task, subject] = useFragment().split('/');
  const { stale } = useLiveVault(vault, onGone);
  const { moved = [] } = vault.document;
  const chosen = allCasesIn(vault).find(({ entry }) => entry.id === wanted);

  if (isVaultPage(wanted)) return <VaultPage name={wanted} vault={vault} onChange={onChange} />;
  const onDeleted = (): void => goToFragment('');
  if (chosen && !(chosen instanceof OwnCase))
    return (
      <UnreadCaseView key={wanted} stored={chosen} instance={instance} onDeleted={onDeleted} />
    );
  if (chosen)
    return (
      <CaseView
        key={wanted}
        own={chosen}
        task={task}
        subject={subject}
        instance={instance}
        onDeleted={onDeleted}
      />
    );
  return (
    <div className="stack loose">
      <div className="stack">
        <div className="spread">
          <ViewHeading>{t('title')}</ViewHeading>
          <a className="button primary" href="/request">
            {t('new')}
          </a>
        </div>
        {wanted && <Notice tone="warn">{t('notHere')}</Notice>}
        <StaleNotice stale={stale} />
        <OtherKeysNotice vault={vault} />
        <CaseList vault={vault} instance={instance} />
        <a href="/open">{t('openOther')}</a>
      </div>
      <TakenNotice vault={vault} />
      {moved.length > 0 && (
        <section className="stack">
          <h2>{t('moved')}</h2>
          <p className="hint">
            {t.rich('movedHint', { link: (text) => <a href="/import">{text}</a> })}
          </p>
          <ul className="plain stack tight">
            {moved.toReversed().map((one) => (
              <MovedCaseRow key={one.id} moved={one} instance={instance} vault={vault} />
            ))}
          </ul>
        </section>
      )}
      <VaultSettings vault={vault} instance={instance} onChange={onChange} onClose={onClose} />
    </div>
  );
}
