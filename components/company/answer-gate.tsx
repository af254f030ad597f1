import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { cached } from '@/lib/browser/cache';
import type { AnswerTicket } from '@/lib/client/api';
import type { AnswerPass, IncomingRequest } from '@/lib/client/incoming-request';
import { ensure, isHandbackError } from '@/lib/core/errors';
import { Actions, Button } from '../ui/button';
import { CodeForm } from '../ui/code-form';
import { ErrorNotice } from '../ui/notice';
import { useAction } from '../ui/use-action';
import { answererOf, hostOf, isDomain, mayAnswer } from '@/lib/core/request/answerer';
import { readAddress } from '@/lib/core/text/address';
import { Form, TextField } from '../ui/fields';

/** Runs work with the answer ticket. If that has run out, the gate asks for a code again. */
export type Pass = <T>(work: (ticket: AnswerTicket) => Promise<T>) => Promise<T>;

interface Props {
  readonly incoming: IncomingRequest;
  readonly children: (pass: Pass) => ReactNode;
}

/** Shows its children once a code has proved that the reader can open the company's mailbox. */
export function AnswerGate({ incoming, children }: Props): ReactNode {
  const t = useTranslations('answer.gate');
  const remembered = cached<AnswerPass & { address?: string }>(
    'browser',
    `answer.${incoming.caseId}`,
  );
  const [ticket, setTicket] = useState(() => {
    const known = remembered.get();
    return known && known.expiresAt > incoming.instance.time ? known.ticket : undefined;
  });
  const [mail, setMail] = useState<{ delayed: boolean }>();
  const { busy, error, run } = useAction();
  const answerer = answererOf(incoming.request.statement);
  const domain = isDomain(answerer) ? hostOf(answerer) : undefined;
  const [typed, setTyped] = useState(() => remembered.get()?.address ?? '');
  const address = domain ? (readAddress(typed) ?? '') : answerer;

  const keep = (pass?: AnswerPass): void => {
    remembered.set(pass && { ...pass, address: domain && address });
    setTicket(pass?.ticket);
    setMail(undefined);
  };
  const goOn = async (withCode: boolean): Promise<void> => {
    ensure(mayAnswer(answerer, address), 'answerer-elsewhere', { domain: hostOf(answerer) });
    setMail(withCode ? await incoming.sendCode(address) : { delayed: false });
  };
  const pass: Pass = (work) =>
    work(ticket as AnswerTicket).catch((failure: unknown) => {
      if (isHandbackError(failure, 'answer-code-required')) keep(undefined);
      throw failure;
    });

  return (
    <>
      {!ticket && (
        <p>
          {t.rich(mail ? 'sent' : domain ? 'leadDomain' : 'lead', {
            address,
            domain: domain ?? '',
            b: (text) => <strong>{text}</strong>,
          })}
        </p>
      )}
      {!ticket && mail && (
        <CodeForm
          practice={incoming.instance.practice}
          delayed={mail.delayed}
          onResend={() => goOn(true)}
          onConfirm={async (code) => keep(await incoming.confirm(code, address))}
        />
      )}
      {!ticket && mail && domain && (
        <Button look="link" onClick={() => setMail(undefined)}>
          {t('otherAddress')}
        </Button>
      )}
      {!ticket && !mail && (
        <Form onSubmit={() => run(() => goOn(true))}>
          <ErrorNotice error={error} />
          {domain && (
            <TextField
              id="answerer"
              inputMode="email"
              autoCapitalize="none"
              autoComplete="email"
              label={t('address')}
              hint={t('addressHint')}
              value={typed}
              onChange={setTyped}
            />
          )}
          <Actions>
            <Button type="submit" look="primary" busy={busy}>
              {t('send')}
            </Button>
            <Button look="link" onClick={() => run(() => goOn(false))}>
              {t('haveCode')}
            </Button>
          </Actions>
        </Form>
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
