import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { printCode } from '@/lib/core/keys/printed-code';
import { CopyButton } from '../ui/copyable';
import { takeFocus } from '../ui/focus';
import { Notice } from '../ui/notice';
import { useCached } from '../ui/use-cached';
import type { RequestProps } from './request-props';

/**
 * Shows the code of an open account check. Only the browser that made the code has it, so other
 * browsers show only that a check is waiting.
 */
export function AccountCodeNotice({
  incoming,
  memory,
  record: { awaitedCheck },
  justGiven,
}: RequestProps & { justGiven?: number }): ReactNode {
  const t = useTranslations('answer.account');
  const codes = useCached(memory.accountCodes);
  if (!awaitedCheck) return null;
  const { seq, facts } = awaitedCheck.asked;
  const code = codes?.[facts.check];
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
    <div key={code} tabIndex={-1} ref={seq === justGiven ? takeFocus : undefined}>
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
