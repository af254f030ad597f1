import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { Actions, Button } from './button';
import { Form, TextField } from './fields';
import { ErrorNotice, Notice } from './notice';
import { useAction } from './use-action';

interface Props {
  readonly practice: boolean;
  /** Whether the relay deferred the mail with the code, so that it may arrive late. */
  readonly delayed: boolean;
  readonly onResend: () => Promise<unknown>;
  readonly onConfirm: (code: string) => Promise<unknown>;
}

/** Asks for a code that was sent by mail. */
export function CodeForm({ practice, delayed, onResend, onConfirm }: Props): ReactNode {
  const t = useTranslations('common.code');
  const [code, setCode] = useState('');
  const [resent, setResent] = useState(false);
  const { busy, error, run } = useAction();
  const resend = async (): Promise<void> => {
    await onResend();
    setResent(true);
  };
  const confirm = (): void => {
    setResent(false);
    run(() => onConfirm(code));
  };
  const mailbox = (text: ReactNode): ReactNode => (
    <a href="/mailbox" target="_blank">
      {text}
    </a>
  );
  return (
    <Form onSubmit={confirm}>
      {practice && <Notice>{t.rich('practice', { mailbox })}</Notice>}
      {delayed && <Notice tone="warn">{t('delayed')}</Notice>}
      <ErrorNotice error={error} />
      <TextField
        id="code"
        className="code-input"
        label={t('label')}
        inputMode="numeric"
        autoComplete="one-time-code"
        value={code}
        onChange={setCode}
      />
      <Actions>
        <Button type="submit" look="primary" busy={busy}>
          {t('confirm')}
        </Button>
        <Button look="link" onClick={() => run(resend)}>
          {t('resend')}
        </Button>
        <span className="hint" role="status">
          {resent && t('resent')}
        </span>
      </Actions>
    </Form>
  );
}
