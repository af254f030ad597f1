import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import type { AnswerPass } from '@/lib/client/company/incoming-request';
import { ensure, isHandbackError } from '@/lib/core/errors';
import { isFromCompany } from '@/lib/core/events/types';
import { answererOf, hostOf, isDomain, mayAnswer } from '@/lib/core/request/answerer';
import { readAddress } from '@/lib/core/text/address';
import { AddressThenCode } from '../ui/address-then-code';
import { Button } from '../ui/button';
import { ConfirmButton } from '../ui/confirm';
import { ErrorNotice } from '../ui/notice';
import { useAction } from '../ui/use-action';
import { useCached } from '../ui/use-cached';
import type { Pass, RequestProps } from './request-props';

interface Props extends RequestProps {
  readonly onForgotten: () => Promise<void>;
  readonly children: (pass: Pass) => ReactNode;
}

/** Shows its children once a code has proved that the reader can open the company's mailbox. */
export function AnswerGate({ incoming, memory, record, onForgotten, children }: Props): ReactNode {
  const t = useTranslations('answer.gate');
  const known = useCached(memory.pass);
  const ticket = known && known.expiresAt > record.chain.asOf ? known.ticket : undefined;
  const { error, run } = useAction();
  const answerer = answererOf(incoming.request.statement);
  const domain = isDomain(answerer) ? hostOf(answerer) : undefined;
  const [typed, setTyped] = useState(known?.address ?? '');
  const address = domain ? (readAddress(typed) ?? '') : answerer;

  const keep = (pass?: AnswerPass): void => {
    memory.pass.set(pass && { ...pass, address: domain && address });
  };
  const allowedAddress = (): string => {
    ensure(mayAnswer(answerer, address), 'answerer-elsewhere', { domain: hostOf(answerer) });
    return address;
  };
  const sentence = (key: 'lead' | 'leadDomain' | 'sent'): ReactNode =>
    t.rich(key, { address, domain: domain ?? '', b: (text) => <strong>{text}</strong> });
  const pass: Pass = async (work) => {
    // Read the ticket from storage again, since another tab may have just removed it.
    const current = memory.pass.get();
    ensure(current, 'answer-code-required');
    return work(current.ticket).catch((failure: unknown) => {
      if (isHandbackError(failure, 'answer-code-required')) keep(undefined);
      throw failure;
    });
  };
  const forget = (): Promise<void> => memory.forget().then(onForgotten);
  const hasCopies = record.entries.some(
    ({ event, openings }) => isFromCompany(event.type) && Object.keys(openings).length > 0,
  );

  return (
    <>
      {!ticket && (
        <AddressThenCode
          practice={incoming.instance.practice}
          field={
            domain
              ? {
                  id: 'answerer',
                  label: t('address'),
                  hint: t('addressHint'),
                  value: typed,
                  onChange: setTyped,
                }
              : undefined
          }
          addressOf={allowedAddress}
          texts={{
            lead: sentence(domain ? 'leadDomain' : 'lead'),
            send: t('send'),
            haveCode: t('haveCode'),
            sent: () => sentence('sent'),
            otherAddress: t('otherAddress'),
          }}
          onSend={(to) => incoming.sendCode(to)}
          onConfirm={async (to, code) => keep(await incoming.confirm(code, to))}
        />
      )}
      <ErrorNotice error={error} />
      {/* Stays mounted, so that chosen files and a partial upload survive an expired ticket. */}
      <div className="stack" hidden={!ticket}>
        {children(pass)}
        <div className="spread">
          <p className="hint">{t('confirmed', { address: known?.address ?? address })}</p>
          {hasCopies ? (
            <ConfirmButton
              look="link"
              label={t('forget')}
              question={t('forgetQuestion')}
              consequence={t('forgetConsequence')}
              yes={t('forgetYes')}
              onConfirm={forget}
            />
          ) : (
            <Button look="link" onClick={() => run(forget)}>
              {t('forget')}
            </Button>
          )}
        </div>
      </div>
    </>
  );
}
