'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { pageApi } from '@/lib/browser/instance';
import type { KeeperTicket } from '@/lib/client/transport/api';
import type { TokenListing } from '@/lib/core/api/token-endpoints';
import { ensure, isHandbackError } from '@/lib/core/errors';
import { readAddress } from '@/lib/core/text/address';
import { Actions, Button } from '../ui/button';
import { CodeForm } from '../ui/code-form';
import { Copyable } from '../ui/copyable';
import { Form, TextField } from '../ui/fields';
import { takeFocus } from '../ui/focus';
import { Card, ViewHeading } from '../ui/layout';
import { ErrorNotice, Notice } from '../ui/notice';
import { useAction } from '../ui/use-action';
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
  const [keeper, setKeeper] = useState<ConfirmedMailbox>();
  return (
    <div className="prose stack">
      <ViewHeading above={t('eyebrow')}>{t('title')}</ViewHeading>
      <p className="lead">{t('lead')}</p>
      {keeper ? (
        <Tokens keeper={keeper} onLeave={() => setKeeper(undefined)} />
      ) : (
        <Confirmation practice={practice} onConfirmed={setKeeper} />
      )}
    </div>
  );
}

function Confirmation({
  practice,
  onConfirmed,
}: {
  practice: boolean;
  onConfirmed: (keeper: ConfirmedMailbox) => void;
}): ReactNode {
  const t = useTranslations('tokens.company');
  const language = useLanguage();
  const [typed, setTyped] = useState('');
  const [mail, setMail] = useState<{ address: string; delayed: boolean }>();
  const { busy, error, run } = useAction();

  const askForCode = async (send: boolean): Promise<void> => {
    const address = readAddress(typed);
    ensure(address, 'address-invalid');
    const sent = send && (await pageApi().call('sendKeeperCode', { body: { address, language } }));
    setMail({ address, delayed: sent && sent.delayed });
  };
  const confirm = async (address: string, code: string): Promise<void> => {
    const { ticket } = await pageApi().call('confirmKeeper', { body: { address, code, language } });
    const token = ticket as KeeperTicket;
    onConfirmed({ address, token, ...(await pageApi().call('listCompanyTokens', { token })) });
  };
  return mail ? (
    <>
      <p tabIndex={-1} ref={takeFocus}>
        {t.rich('sent', { address: mail.address, b: (text) => <strong>{text}</strong> })}{' '}
        <Button look="link" onClick={() => setMail(undefined)}>
          {t('other')}
        </Button>
      </p>
      <CodeForm
        practice={practice}
        delayed={mail.delayed}
        onResend={() => askForCode(true)}
        onConfirm={(code) => confirm(mail.address, code)}
      />
    </>
  ) : (
    <Form onSubmit={() => run(() => askForCode(true))}>
      <ErrorNotice error={error} />
      <TextField
        id="address"
        type="email"
        autoComplete="email"
        label={t('address')}
        hint={t('addressHint')}
        value={typed}
        onChange={setTyped}
      />
      <Actions>
        <Button type="submit" look="primary" busy={busy}>
          {t('send')}
        </Button>
        <Button look="link" onClick={() => run(() => askForCode(false))}>
          {t('haveCode')}
        </Button>
      </Actions>
    </Form>
  );
}

function Tokens({ keeper, onLeave }: { keeper: ConfirmedMailbox; onLeave: () => void }): ReactNode {
  const t = useTranslations('tokens.company');
  const { address, token } = keeper;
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
    keeper.tokens,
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
