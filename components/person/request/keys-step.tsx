import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { beginKeys, finishKeys, pendingKeys } from '@/lib/browser/new-keys';
import { hasSeenVault } from '@/lib/browser/visitor';
import type { Vault } from '@/lib/client/person/vault/vault';
import type { MailboxTicket } from '@/lib/client/transport/api';
import { Actions, Button } from '../../ui/button';
import { Details, ViewHeading } from '../../ui/layout';
import { ErrorNotice, Notice } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { RecoveryCodeForm, Unlock } from '../unlock';
import { RecoverySheet } from './recovery-sheet';

export type WithTicket = <T>(work: (ticket: MailboxTicket) => Promise<T>) => Promise<T>;

interface Props {
  /** Names the passkey in the person's password manager. */
  readonly label: string;
  readonly withTicket: WithTicket;
  readonly onOpen: (vault: Vault) => void;
}

export function KeysStep({ label, withTicket, onOpen }: Props): ReactNode {
  const t = useTranslations('request.keys');
  const [keys, setKeys] = useState(pendingKeys);
  const [view, setView] = useState<'choose' | 'returning' | 'sheet' | 'check'>(
    keys ? 'sheet' : hasSeenVault() ? 'returning' : 'choose',
  );
  const { busy, error, run } = useAction();
  const begin = (passkeyLabel?: string): void =>
    run(async () => {
      setKeys(await beginKeys(passkeyLabel));
      setView('sheet');
    });
  const backTo = (target: typeof view, text: string): ReactNode => (
    <Button look="link" onClick={() => setView(target)}>
      {text}
    </Button>
  );

  if (view === 'returning') {
    return (
      <div className="stack" key={view}>
        <ViewHeading>{t('returningTitle')}</ViewHeading>
        {hasSeenVault() && <p>{t('returningLead')}</p>}
        <Unlock onOpen={onOpen} />
        {backTo('choose', t(hasSeenVault() ? 'separate' : 'back'))}
      </div>
    );
  }
  if (keys && view === 'sheet') {
    return (
      <RecoverySheet
        code={keys.code}
        passkey={keys.passkey && (keys.passkey.secret ? 'unlocks' : 'unproven')}
      >
        <Button look="primary" onClick={() => setView('check')}>
          {t('kept')}
        </Button>
        {backTo('choose', t('back'))}
      </RecoverySheet>
    );
  }
  if (keys && view === 'check') {
    const finish = async (typed: string): Promise<void> =>
      onOpen(await withTicket((ticket) => finishKeys(keys, typed, ticket)));
    return (
      <div className="stack" key={view}>
        <ViewHeading>{t('checkTitle')}</ViewHeading>
        <p>{t('checkLead')}</p>
        <RecoveryCodeForm submit={t('check')} look="primary" onSubmit={finish} />
        {backTo('sheet', t('showSheet'))}
      </div>
    );
  }
  return (
    <div className="stack" key={view}>
      <ViewHeading>{t('title')}</ViewHeading>
      <p>{t('lead')}</p>
      {hasSeenVault() ? <Notice tone="warn">{t('secondSet')}</Notice> : <p>{t('alreadyHave')}</p>}
      <ErrorNotice error={error} />
      <Actions>
        <Button look="primary" busy={busy} onClick={() => begin(label)}>
          {t('create')}
        </Button>
        <Button onClick={() => setView('returning')}>{t('returning')}</Button>
      </Actions>
      <Details summary={t('noPasskey')}>
        <p>{t('noPasskeyText')}</p>
        <Button onClick={() => begin()}>{t('sheetOnly')}</Button>
      </Details>
    </div>
  );
}
