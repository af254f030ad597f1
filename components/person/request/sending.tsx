import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { cached } from '@/lib/browser/cache';
import { pageApi, pageFonts } from '@/lib/browser/instance';
import { resumeVault } from '@/lib/browser/session';
import type { Vault } from '@/lib/client/person/vault/vault';
import { hasInbox } from '@/lib/client/shared/offer';
import type { MailboxTicket } from '@/lib/client/transport/api';
import { ensure, isHandbackError } from '@/lib/core/errors';
import { ensureDrawable } from '@/lib/core/pdf/typesetter/fonts';
import type { RequestContent } from '@/lib/core/request/statement';
import { Button } from '../../ui/button';
import { CodeForm } from '../../ui/code-form';
import { ViewHeading } from '../../ui/layout';
import { ErrorNotice, Notice } from '../../ui/notice';
import { useLanguage } from '../../ui/use-language';
import { KeysStep } from './keys-step';
import { Review } from './review';
import { SignStep } from './sign-step';
import { type Question, StepBar } from './steps';

interface Props {
  /** One for each company. They share the person and what is asked for. */
  readonly contents: readonly RequestContent[];
  /** The waiting requests that these were made from. */
  readonly revised: readonly string[];
  readonly practice: boolean;
  readonly hasEid: boolean;
  readonly onChange: (question: Question) => void;
  readonly onFirstDone: () => void;
}

const confirmed = cached<{ ticket: string; address: string }>('tab', 'mailbox');

/** From the review to the mail. Each step is skipped if this tab has been through it already. */
export function Sending({
  contents,
  revised,
  practice,
  hasEid,
  onChange,
  onFirstDone,
}: Props): ReactNode {
  const t = useTranslations('request.mailbox');
  const language = useLanguage();
  const address = contents[0]?.person.email ?? '';
  const [agreed, setAgreed] = useState(false);
  const [mail, setMail] = useState({ delayed: false, again: false });
  const [ticket, setTicket] = useState(() =>
    confirmed.get()?.address === address ? confirmed.get()?.ticket : undefined,
  );
  const [refusal, setRefusal] = useState<unknown>();
  const [vault, setVault] = useState<Vault>();

  const sendCode = async (again = mail.again): Promise<void> => {
    setMail({
      ...(await pageApi().call('sendMailboxCode', { body: { address, language } })),
      again,
    });
  };
  /** When no more codes can be sent, an earlier one may still be on its way. */
  const ensureCode = (again: boolean): Promise<void> =>
    sendCode(again).catch((error: unknown) => {
      if (!isHandbackError(error, 'too-many-codes')) throw error;
      setRefusal(error);
    });
  const agree = async (): Promise<void> => {
    // Before anything is sent: a letter that cannot be drawn should not cost a code.
    await ensureDrawable(
      JSON.stringify(contents.map((content) => ({ ...content, channel: undefined }))),
      pageFonts,
    );
    const receiver = contents[0]?.receiver;
    ensure(!receiver || (await hasInbox(pageApi(), receiver)), 'inbox-unknown');
    setVault(await resumeVault());
    if (!ticket) await ensureCode(false);
    setAgreed(true);
  };
  const confirm = async (code: string): Promise<void> => {
    const result = await pageApi().call('confirmMailbox', { body: { address, code } });
    confirmed.set(result);
    setTicket(result.ticket);
  };
  /** A ticket that has run out leads back to the code, and from there to the same step. */
  const withTicket = async <T,>(work: (ticket: MailboxTicket) => Promise<T>): Promise<T> => {
    try {
      return await work(ticket as MailboxTicket);
    } catch (error) {
      if (isHandbackError(error, 'mailbox-unconfirmed')) {
        confirmed.set(undefined);
        await ensureCode(true);
        setTicket(undefined);
      }
      throw error;
    }
  };

  const step = (): ReactNode => {
    if (!agreed) return <Review contents={contents} onChange={onChange} onAgree={agree} />;
    if (ticket && vault)
      return (
        <SignStep
          contents={contents}
          revised={revised}
          onFirstDone={onFirstDone}
          vault={vault}
          hasEid={hasEid}
          withTicket={withTicket}
          onBack={() => setAgreed(false)}
        />
      );
    if (ticket) return <KeysStep label={address} withTicket={withTicket} onOpen={setVault} />;
    return (
      <>
        <ViewHeading>{t('title')}</ViewHeading>
        <ErrorNotice error={refusal} />
        {mail.again && <Notice tone="warn">{t('expired')}</Notice>}
        <p>
          {t.rich('lead', { address, b: (text) => <strong>{text}</strong> })}{' '}
          <Button look="link" onClick={() => onChange('you')}>
            {t('wrongAddress')}
          </Button>
        </p>
        <CodeForm
          practice={practice}
          delayed={mail.delayed}
          onResend={() => sendCode()}
          onConfirm={confirm}
        />
      </>
    );
  };
  return (
    <div className="prose stack">
      <StepBar current={agreed ? 'send' : 'review'} />
      {step()}
    </div>
  );
}
