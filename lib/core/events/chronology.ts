import { createTranslator } from 'use-intl/core';
import messages from '@/messages/en/chronology.json' with { type: 'json' };
import { authorityById } from '../complaint/authorities';
import { dayAsDate } from '../deadline/day';
import type { Statement } from '../request/statement';
import type { Entry } from './entry';
import { commitmentsOf } from './event';
import { retractedIn } from './facts';
import { isFromCompany } from './message';

/** Who is reading. The person is addressed as "you". */
export type Voice = 'person' | 'other';

export interface ChronologyRow {
  readonly entry: Entry;
  readonly title: string;
  /** What that rests on, or what it does not show. */
  readonly remark?: string;
  readonly quote?: string;
  readonly retracted: boolean;
}

const t = createTranslator({ locale: 'en-GB', timeZone: 'UTC', messages });

/** A case in words, the same for the timeline, the company's page, the complaint and the verifier. */
export function chronology(
  entries: readonly Entry[],
  { answerer }: Statement,
  voice: Voice,
): ChronologyRow[] {
  const retracted = retractedIn(entries);
  const values = { who: t(`who.${voice}`), voice, address: answerer.address };

  const titleOf = ({ event, message }: Entry): string => {
    const account = message?.account;
    if (event.type === 'erased') return t(`titles.erased`, { ...values, by: event.facts.by });
    if (event.type === 'relayed')
      return t(event.facts.accepted ? 'titles.relayed' : 'titles.notRelayed', values);
    if (!account) return t(`titles.${event.type}`, values);
    if (account.what === 'retraction') return t('accounts.retraction', values);
    const authority =
      account.what === 'complaint'
        ? (authorityById(account.authority)?.name ?? account.authority)
        : '';
    return t(`accounts.${account.what}`, { ...values, day: dayAsDate(account.day), authority });
  };
  const remarksOf = ({
    event,
    message,
    unreadable,
    answerer: shown,
  }: Entry): (string | false | undefined)[] => [
    (event.type === 'sent' || (event.type === 'relayed' && event.facts.accepted)) &&
      t('remarks.relay'),
    event.type === 'delivered' &&
      t(event.facts.message ? 'remarks.messageSize' : 'remarks.size', { bytes: event.facts.bytes }),
    isFromCompany(event.type) &&
      t(`remarks.answerer.${shown ? (shown.via ?? 'code') : 'unopened'}`, values),
    event.type === 'noted' &&
      t(retracted.has(event.seq) ? 'remarks.retracted' : 'remarks.ownAccount', values),
    message?.file && t('remarks.file', { name: message.file.name }),
    commitmentsOf(event)['message.json'] &&
      !message &&
      t(unreadable ? 'remarks.unreadable' : 'remarks.unopened'),
  ];

  return entries.map((entry) => ({
    entry,
    title: titleOf(entry),
    remark: remarksOf(entry).filter(Boolean).join(' ') || undefined,
    quote: entry.message?.text || undefined,
    retracted: retracted.has(entry.event.seq),
  }));
}
