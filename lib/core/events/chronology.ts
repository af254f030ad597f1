import { authorityById } from '../complaint/authorities';
import { dayAsDate } from '../deadline/day';
import { printAnswerer } from '../request/answerer';
import type { Statement } from '../request/statement';
import { ENGLISH, type Texts } from '../text/texts';
import { isTransfer } from '../transfer/transfer';
import { commitmentsOf } from './event';
import { retractedIn } from './occurrences';
import type { OpenedEvent } from './opened-event';
import { hasRole, isFromCompany } from './types';

/** Who is reading. The person is addressed as "you". */
export type Voice = 'person' | 'other';

export interface ChronologyRow {
  readonly entry: OpenedEvent;
  readonly title: string;
  /** What the title is based on, or what the event does not prove. */
  readonly remark?: string;
  readonly quote?: string;
  readonly retracted: boolean;
}

/**
 * Describes each event of a case in words. The timeline, the company's page, the complaint and the
 * verifier all use these rows.
 */
export function chronology(
  entries: readonly OpenedEvent[],
  statement: Statement,
  voice: Voice,
  { chronology: t }: Texts = ENGLISH,
): ChronologyRow[] {
  const retracted = retractedIn(entries);
  const values = { who: t(`who.${voice}`), voice, address: printAnswerer(statement) };

  const titleOf = ({ event, message, receiver }: OpenedEvent): string => {
    const account = message?.account;
    if (event.type === 'forwarded' || event.type === 'decided') {
      const key =
        event.type === 'forwarded' ? 'forwarded' : event.facts.accepted ? 'accepted' : 'declined';
      return t(`transfers.${key}`, {
        ...values,
        named: String(Boolean(receiver)),
        name: receiver?.name ?? '',
      });
    }
    if (event.type === 'erased') return t(`titles.erased`, { ...values, by: event.facts.by });
    if (event.type === 'relayed')
      return t(event.facts.accepted ? 'titles.relayed' : 'titles.notRelayed', values);
    if (event.type === 'reported')
      return t(`reports.${event.facts.action}`, {
        about: event.facts.of === 0 ? 'request' : 'message',
      });
    if (statement.channel && event.type === 'reminded') return t('titles.wroteReminder', values);
    if (!account) return t(`titles.${event.type}`, values);
    if (account.what === 'retraction') {
      const undone = entries.find((other) => other.event.seq === account.of);
      return t(undone?.event.type === 'settled' ? 'notes.reopened' : 'notes.retraction', values);
    }
    if (account.what === 'dispatched')
      return t(`dispatched.${account.via}`, { ...values, day: dayAsDate(account.day) });
    const authority =
      account.what === 'complaint'
        ? (authorityById(account.authority)?.name ?? account.authority)
        : '';
    return t(`notes.${account.what}`, { ...values, day: dayAsDate(account.day), authority });
  };
  const remarksOf = ({
    event,
    message,
    unreadable,
    answerer: shown,
    receiver,
  }: OpenedEvent): (string | false | undefined)[] => [
    (event.type === 'sent' || (event.type === 'relayed' && event.facts.accepted)) &&
      t(event.facts.direct ? 'remarks.direct' : 'remarks.relay'),
    event.type === 'reported' && t('remarks.report'),
    statement.channel && hasRole(event.type, 'to-company') && t('remarks.notMailed'),
    event.type === 'delivered' &&
      t(event.facts.message ? 'remarks.messageSize' : 'remarks.size', { bytes: event.facts.bytes }),
    event.type === 'forwarded' && t('remarks.size', { bytes: event.facts.bytes }),
    event.type === 'delivered' &&
      isTransfer(event) &&
      t('remarks.shared', { name: statement.receiver?.name ?? '' }),
    event.type !== 'delivered' && receiver && t('remarks.receiver', { address: receiver.address }),
    isFromCompany(event.type) &&
      t(`remarks.answerer.${shown ? (shown.via ?? 'code') : 'unopened'}`, {
        address: shown?.address ?? values.address,
      }),
    event.type === 'noted' &&
      t(retracted.has(event.seq) ? 'remarks.retracted' : 'remarks.ownStatement', values),
    message?.file && t('remarks.file', { name: message.file.name }),
    commitmentsOf(event)['message.json'] &&
      event.type !== 'forwarded' &&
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
