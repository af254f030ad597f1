import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { gpgCommands } from '@/lib/client/company/gpg-commands';
import type { IncomingRequest } from '@/lib/client/company/incoming-request';
import { printFingerprint } from '@/lib/core/text/line';
import { Actions, Button } from '../ui/button';
import { Copyable } from '../ui/copyable';
import { TextField } from '../ui/fields';
import { Details } from '../ui/layout';
import { ErrorNotice } from '../ui/notice';
import type { AnswerProps } from './request-props';
import { TokenList } from './token-list';
import { useTokens } from './use-tokens';

/**
 * Offers upload tokens and commands, for a company that sends from a terminal or has its processor
 * send the data.
 */
export function OtherWays({ incoming, pass }: AnswerProps): ReactNode {
  const t = useTranslations('tokens.upload');
  const { api, caseId } = incoming;
  const { tokens, made, busy, error, load, make, revoke } = useTokens({
    list: () => pass((token) => api.call('listUploadTokens', { case: caseId, token })),
    make: () => pass((token) => incoming.delegate(token)),
    revoke: (id) => pass((token) => api.call('revokeUploadToken', { case: caseId, token, id })),
  });
  const tokenPage = (text: ReactNode): ReactNode => (
    <a href="/tokens" target="_blank">
      {text}
    </a>
  );
  return (
    <Details summary={t('title')} onOpen={load}>
      <p>{t('lead')}</p>
      <ErrorNotice error={error} />
      <TokenList tokens={tokens ?? []} busy={busy} onRevoke={revoke} />
      {made ? (
        <Instructions incoming={incoming} token={made.token} />
      ) : (
        <Actions>
          <Button busy={busy} onClick={make}>
            {t('make')}
          </Button>
        </Actions>
      )}
      <p className="hint">{t.rich('regular', { link: tokenPage })}</p>
    </Details>
  );
}

function Instructions({
  incoming,
  token,
}: {
  incoming: IncomingRequest;
  token: string;
}): ReactNode {
  const t = useTranslations('tokens.upload');
  const [file, setFile] = useState('export.zip');
  const { request } = incoming;
  const fingerprint = printFingerprint(request.statement.recipients[0].fingerprint);
  return (
    <>
      <h3>{t('gpgTitle')}</h3>
      <TextField
        id="gpg-file"
        label={t('file')}
        hint={t('fileHint')}
        value={file}
        onChange={setFile}
      />
      <Copyable
        name={t('commands')}
        label={t('copyCommands')}
        text={gpgCommands(request, token, file.trim(), incoming.deliveryKeys)}
      />
      <p className="hint">{t('gpgNote', { fingerprint })}</p>
      <h3>{t('cliTitle')}</h3>
      <p>{t.rich('cli', { code: (text) => <code>{text}</code> })}</p>
      <Copyable name={t('token')} label={t('copyToken')} text={token} />
    </>
  );
}
