import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { keptAccountCode } from '@/lib/browser/given-answers';
import type { CaseRecord } from '@/lib/client/case-record';
import type { IncomingRequest } from '@/lib/client/incoming-request';
import { printCode } from '@/lib/core/keys/printed-code';
import { CopyButton } from '../ui/copyable';
import { takeFocus } from '../ui/focus';
import { Notice } from '../ui/notice';

interface Props {
  readonly incoming: IncomingRequest;
  readonly record: CaseRecord;
}

/** The code of an open account check, in the tab that made it. Nobody else has it. */
export function AccountCode({ incoming, record: { account } }: Props): ReactNode {
  const t = useTranslations('answer.account');
  if (!account || account.confirmed) return null;
  const code = keptAccountCode(account.asked.facts.check).get();
  if (!code)
    return (
      <Notice title={t('waiting')}>
        <p>{t('elsewhere')}</p>
      </Notice>
    );

  const message = t('message', {
    code: printCode(code),
    url: `${incoming.instance.origin}/cases`,
    reference: incoming.caseId,
  });
  return (
    <div key={code} tabIndex={-1} ref={takeFocus}>
      <Notice tone="warn" title={t('title')}>
        <p className="code-shown" data-testid="account-code" translate="no">
          {printCode(code)}
        </p>
        <p>{t('how')}</p>
        <blockquote>{message}</blockquote>
        <CopyButton label={t('copy')} text={message} />
      </Notice>
    </div>
  );
}
