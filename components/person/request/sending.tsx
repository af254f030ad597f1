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
  /** One request for each company. All have the same person, and ask for the same data. */
  readonly contents: readonly RequestContent[];
  /** The case ids of the waiting requests that `contents` are revisions of. */
  readonly revised: readonly string[];
  readonly practice: boolean;
  readonly hasEid: boolean;
  readonly onChange: (question: Question) => void;
  readonly onFirstDone: () => void;
}

const confirmed = cached<{ ticket: string; address: string }>('tab', 'mailbox');

/**
 * The last steps of the wizard: review, mailbox code, keys and signing. The code and the keys are
 * skipped if this tab has been through them already.
 */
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
  /**
   * Sends a code. If the rate limit refuses, it shows the refusal and carries on to the code form,
   * because an earlier code may still be on its way.
   */
  const ensureCode = (again: boolean): Promise<void> =>
    sendCode(again).catch((error: unknown) => {
      if (!isHandbackError(error, 'too-many-codes')) throw error;
      setRefusal(error);
    });
  const agree = async (): Promise<void> => {
    // Check first that the fonts can draw the letter, so that a failure does not waste a code.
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
  /**
   * Runs `work` with the mailbox ticket. If the ticket has expired, the person enters a new code
   * and then returns to the same step.
   */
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
