import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { cached } from '@/lib/browser/cache';
import type { AnswerTicket } from '@/lib/client/api';
import type { AnswerPass, IncomingRequest } from '@/lib/client/incoming-request';
import { isHandbackError } from '@/lib/core/errors';
import { Actions, Button } from '../ui/button';
import { CodeForm } from '../ui/code-form';
import { ErrorNotice } from '../ui/notice';
import { useAction } from '../ui/use-action';

/** Runs work with the answer ticket. If that has run out, the gate asks for a code again. */
export type Pass = <T>(work: (ticket: AnswerTicket) => Promise<T>) => Promise<T>;

interface Props {
  readonly incoming: IncomingRequest;
  readonly children: (pass: Pass) => ReactNode;
}

/** Shows its children once a code has proved that the reader can open the company's mailbox. */
export function AnswerGate({ incoming, children }: Props): ReactNode {
  const t = useTranslations('answer.gate');
  const remembered = cached<AnswerPass>('browser', `answer.${incoming.caseId}`);
  const [ticket, setTicket] = useState(() => {
    const known = remembered.get();
    return known && known.expiresAt > incoming.instance.time ? known.ticket : undefined;
  });
  const [mail, setMail] = useState<{ delayed: boolean }>();
  const { busy, error, run } = useAction();
  const { address } = incoming.request.statement.answerer;

  const keep = (pass?: AnswerPass): void => {
    remembered.set(pass);
    setTicket(pass?.ticket);
    setMail(undefined);
  };
  const sendCode = async (): Promise<void> => setMail(await incoming.sendCode());
  const pass: Pass = (work) =>
    work(ticket as AnswerTicket).catch((failure: unknown) => {
      if (isHandbackError(failure, 'answer-code-required')) keep(undefined);
      throw failure;
    });

  return (
    <>
      {!ticket && (
        <p>{t.rich(mail ? 'sent' : 'lead', { address, b: (text) => <strong>{text}</strong> })}</p>
      )}
      {!ticket && mail && (
        <CodeForm
          practice={incoming.instance.practice}
          delayed={mail.delayed}
          onResend={sendCode}
          onConfirm={async (code) => keep(await incoming.confirm(code))}
        />
      )}
      {!ticket && !mail && (
        <>
          <ErrorNotice error={error} />
          <Actions>
            <Button look="primary" busy={busy} onClick={() => run(sendCode)}>
              {t('send')}
            </Button>
            <Button look="link" onClick={() => setMail({ delayed: false })}>
              {t('haveCode')}
            </Button>
          </Actions>
        </>
      )}
      {/* Hidden and not removed, so that chosen files and a half-done upload outlast an expired code. */}
      <div className="stack" hidden={!ticket}>
        {children(pass)}
        <p className="hint">
          {t('confirmed', { address })}{' '}
          <Button look="link" onClick={() => keep(undefined)}>
            {t('forget')}
          </Button>
        </p>
      </div>
    </>
  );
}
