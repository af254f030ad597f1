'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { pageApi } from '@/lib/browser/instance';
import type { KeeperTicket } from '@/lib/client/transport/api';
import type { TokenListing } from '@/lib/core/api/token-endpoints';
import { isHandbackError } from '@/lib/core/errors';
import { AddressThenCode } from '../ui/address-then-code';
import { Actions, Button } from '../ui/button';
import { Copyable } from '../ui/copyable';
import { takeFocus } from '../ui/focus';
import { Card, ViewHeading } from '../ui/layout';
import { ErrorNotice, Notice } from '../ui/notice';
import { useLanguage } from '../ui/use-language';
import { TokenList } from './token-list';
import { useTokens } from './use-tokens';

interface ConfirmedMailbox {
  readonly address: string;
  readonly token: KeeperTicket;
  readonly tokens: TokenListing[];
}

export function TokensPage({ practice }: { practice: boolean }): ReactNode {
  const t = useTranslations('tokens.company');
  const [mailbox, setMailbox] = useState<ConfirmedMailbox>();
  return (
    <div className="prose stack">
      <ViewHeading above={t('eyebrow')}>{t('title')}</ViewHeading>
      <p className="lead">{t('lead')}</p>
      {mailbox ? (
        <Tokens mailbox={mailbox} onLeave={() => setMailbox(undefined)} />
      ) : (
        <Confirmation practice={practice} onConfirmed={setMailbox} />
      )}
    </div>
  );
}

function Confirmation({
  practice,
  onConfirmed,
}: {
  practice: boolean;
  onConfirmed: (mailbox: ConfirmedMailbox) => void;
}): ReactNode {
  const t = useTranslations('tokens.company');
  const language = useLanguage();
  const [typed, setTyped] = useState('');
  const confirm = async (address: string, code: string): Promise<void> => {
    const { ticket } = await pageApi().call('confirmKeeper', { body: { address, code, language } });
    const token = ticket as KeeperTicket;
    onConfirmed({ address, token, ...(await pageApi().call('listCompanyTokens', { token })) });
  };
  return (
    <AddressThenCode
      practice={practice}
      field={{
        id: 'address',
        label: t('address'),
        hint: t('addressHint'),
        value: typed,
        onChange: setTyped,
      }}
      texts={{
        send: t('send'),
        haveCode: t('haveCode'),
        sent: (address) => t.rich('sent', { address, b: (text) => <strong>{text}</strong> }),
        otherAddress: t('other'),
      }}
      onSend={(address) => pageApi().call('sendKeeperCode', { body: { address, language } })}
      onConfirm={confirm}
    />
  );
}

function Tokens({
  mailbox,
  onLeave,
}: {
  mailbox: ConfirmedMailbox;
  onLeave: () => void;
}): ReactNode {
  const t = useTranslations('tokens.company');
  const { address, token } = mailbox;
  const {
    tokens = [],
    made,
    busy,
    error,
    make,
    revoke,
  } = useTokens(
    {
      list: () => pageApi().call('listCompanyTokens', { token }),
      make: () => pageApi().call('makeCompanyToken', { token }),
      revoke: (id) => pageApi().call('revokeCompanyToken', { token, id }),
    },
    mailbox.tokens,
  );
  return (
    <Card title={t('listTitle', { address })}>
      {tokens.length === 0 && <p>{t('none')}</p>}
      <TokenList tokens={tokens} busy={busy} onRevoke={revoke} />
      {made && (
        <div key={made.id} tabIndex={-1} ref={takeFocus}>
          <Notice tone="warn" title={t('madeTitle')}>
            <p>{t.rich('made', { code: (text) => <code>{text}</code> })}</p>
            <Copyable name={t('token')} label={t('copy')} text={made.token} />
          </Notice>
        </div>
      )}
      <ErrorNotice error={error} />
      <Actions>
        {!isHandbackError(error, 'keeper-code-required') && (
          <Button look="primary" busy={busy} onClick={make}>
            {t('make')}
          </Button>
        )}
        <Button look="link" onClick={onLeave}>
          {t('leave')}
        </Button>
      </Actions>
    </Card>
  );
}
