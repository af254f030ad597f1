import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import { identityOf } from '@/lib/client/company/requester-identity';
import { isByQrCode } from '@/lib/core/identity/eid';
import { fullName } from '@/lib/core/identity/name';
import { printAnswerer } from '@/lib/core/request/answerer';
import type { Identity } from '@/lib/core/verify/check-identity';
import type { Check } from '@/lib/core/verify/report';
import { CheckList } from '../case/check-list';
import { Card, Facts, type LabelledValue } from '../ui/layout';
import { ErrorNotice, Notice, Waiting } from '../ui/notice';
import { useFormats } from '../ui/use-formats';
import { useLoaded } from '../ui/use-loaded';
import { useTexts } from '../ui/use-texts';
import type { RequestProps } from './request-props';

/**
 * Tells the officer what was verified about the requester and by whom, what to compare with the
 * company's records, and what to do if they do not match.
 */
export function IdentityPanel({ incoming, memory, record }: RequestProps): ReactNode {
  const t = useTranslations('answer.proven');
  const { time } = useFormats();
  const texts = useTexts();
  const { value, error } = useLoaded(
    useCallback(() => identityOf(incoming, record, texts), [incoming, record, texts]),
  );
  // Keep the last result on screen while a new event is checked, so that the form below does not
  // jump.
  const [identity, setIdentity] = useState(value);
  if (value && value !== identity) setIdentity(value);
  const { statement, proven } = incoming.request;
  const { address, confirmedAt } = proven.mailbox;

  const passed = (restsOn: Check['restsOn'], detail: string): Check => ({
    id: 'request',
    status: 'pass',
    restsOn,
    detail,
  });
  const open = (detail: string): Check => ({ id: 'request', status: 'unconfirmed', detail });
  const checksOf = ({ eid, signature, account, checks }: NonNullable<typeof identity>): Check[] => [
    ...checks,
    passed('operator', t('mailbox', { address, time: time(confirmedAt) })),
    passed('proof', t('intact')),
    ...(proven.passkey ? [passed('proof', t('passkey'))] : []),
    ...(statement.channel ? [open(t('unseen'))] : []),
    open(t((eid ?? signature) ? 'details' : 'name')),
    ...(account ? [] : [open(t('customer'))]),
  ];
  return (
    <Card title={t('title')}>
      {statement.practice && <Notice tone="warn">{t('practice')}</Notice>}
      <ErrorNotice error={error} />
      {!identity && error === undefined && <Waiting>{t('checking')}</Waiting>}
      {identity && (
        <>
          <Headline
            {...identity}
            answerer={printAnswerer(statement)}
            madeHere={Boolean(
              identity.account && memory.accountCodes.get()?.[identity.account.asked.facts.check],
            )}
            failed={identity.checks.some(({ status }) => status === 'fail')}
          />
          <div className="halves">
            <div className="stack">
              <Comparison {...identity} address={address} />
              <section className="stack tight">
                <h3>{t('mismatchTitle')}</h3>
                <p>{t(identity.account ? 'mismatchChecked' : 'mismatch')}</p>
              </section>
            </div>
            <div className="stack fine">
              <CheckList checks={checksOf(identity)} />
            </div>
          </div>
        </>
      )}
    </Card>
  );
}

function Headline({
  eid,
  signature,
  account,
  answerer,
  failed,
  madeHere,
}: Identity & {
  answerer: string;
  failed: boolean;
  /**
   * Whether this browser made the account check's code. If not, the check may prove nothing: the
   * requester chose the answering address, and could have run the whole check with their own.
   */
  madeHere: boolean;
}): ReactNode {
  const texts = useTexts();
  const t = useTranslations('answer.proven.headline');
  const { time } = useFormats();
  const issuer = signature && 'provider' in signature.listing ? signature.listing.provider : '';
  const [first, ...more] = [
    failed && t('failed'),
    account && t('account', { address: answerer, time: time(account.asked.time) }),
    account && t(madeHere ? 'accountHere' : 'accountIf'),
    eid &&
      t('eid', {
        name: fullName(eid.person),
        provider: eid.provider,
        level: texts.terms(`levels.${eid.level}`),
      }),
    isByQrCode(eid) && texts.terms('walletByQr'),
    signature && t('signature', { name: signature.signer.name, issuer }),
  ].filter((line) => typeof line === 'string');
  return (
    <Notice
      tone={failed ? 'bad' : madeHere || signature || (eid && !isByQrCode(eid)) ? 'good' : 'info'}
      title={first ?? t('mailbox')}
    >
      {more.map((line) => (
        <p key={line}>{line}</p>
      ))}
    </Notice>
  );
}

function Comparison({ eid, signature, address }: Identity & { address: string }): ReactNode {
  const t = useTranslations('answer.proven.compare');
  const { day } = useFormats();
  const certified = new Map(signature?.signer.attributes);
  const facts: LabelledValue[] = [
    [t('name'), eid && fullName(eid.person)],
    [t('born'), eid?.person.birthDate && day(eid.person.birthDate)],
    [t('signer'), signature?.signer.name],
    [t('number'), certified.get('serialNumber')],
    [t('email'), address],
  ];
  return (
    <section className="stack tight">
      <h3>{t('title')}</h3>
      <Facts facts={facts} />
      <p className="hint">{t((eid ?? signature) ? 'namesakes' : 'mailboxOnly')}</p>
    </section>
  );
}
