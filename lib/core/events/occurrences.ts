import { addDays, type Day, dayIn } from '../deadline/day';
import type { Happening } from './message';
import type { OpenedEvent } from './opened-event';
import { type Effect, isFromCompany, traitsOf } from './types';

/** Whose word something is: the company's own, through its mailbox, or the person's. */
export type Source = 'company' | 'person';

/** One thing that happened, whether the platform recorded it or the person reports it. */
export interface Occurrence {
  readonly kind: Effect | 'fee' | 'complaint' | 'dispatched' | 'returned';
  readonly day: Day;
  readonly by: Source;
  /** Something that the company did. */
  readonly isResponse: boolean;
  readonly reasons: 'given' | 'none' | 'unreadable';
  readonly authority?: string;
  /** Of a request that went out. */
  readonly via?: 'direct' | 'mailbox' | 'webform' | 'post';
}

const REPORTED: Record<Happening, Occurrence['kind']> = {
  confirmed: 'nothing',
  answered: 'answered-elsewhere',
  refused: 'refused',
  extended: 'extended',
  'extended-unreasoned': 'extended',
  'asked-identity': 'asked-identity',
  identified: 'replied',
  fee: 'fee',
  other: 'nothing',
};

/** The sequence numbers of the notes and `settled` marks that the person took back. */
export const retractedIn = (entries: readonly OpenedEvent[]): Set<number> =>
  new Set(
    entries.flatMap(({ message }) =>
      message?.account?.what === 'retraction' ? message.account.of : [],
    ),
  );

/** In the order of their days, and within a day in the order of the chain. */
export function occurrencesIn(
  entries: readonly OpenedEvent[],
  country: string | undefined,
): Occurrence[] {
  const retracted = retractedIn(entries);
  // A note that this reader cannot open may have taken back an earlier `settled`.
  const lastClosedNote =
    entries.findLast(({ event, message }) => event.type === 'noted' && !message)?.event.seq ?? 0;
  const dayOf = (time: string): Day => dayIn(country, new Date(time));
  const facts = entries.flatMap(({ event, message, unreadable }): Occurrence | [] => {
    const account = message?.account;
    const recordedOn = dayOf(event.time);
    if (event.type === 'settled' && (retracted.has(event.seq) || event.seq < lastClosedNote))
      return [];
    if (!account) {
      const isResponse = isFromCompany(event.type);
      // A text that this reader cannot see is taken to give reasons: when unsure, the later date.
      const reasons = unreadable ? 'unreadable' : message?.text === '' ? 'none' : 'given';
      return {
        kind:
          event.type === 'reported' && event.facts.of === 0 && event.facts.action === 'failed'
            ? 'returned'
            : traitsOf(event.type).countsAs,
        via: event.type === 'sent' && event.facts.direct ? 'direct' : undefined,
        day: recordedOn,
        by: isResponse ? 'company' : 'person',
        isResponse,
        reasons,
      };
    }
    if (account.what === 'retraction' || retracted.has(event.seq)) return [];
    // A note can only tell of the time between the request, signed up to a day before its event, and itself.
    if (
      account.day > recordedOn ||
      account.day < addDays(dayOf(entries[0]?.event.time ?? event.time), -1)
    )
      return [];
    const reported = {
      day: account.day,
      by: 'person',
      reasons: account.what === 'extended-unreasoned' ? 'none' : 'given',
    } as const;
    if (account.what === 'dispatched')
      return { ...reported, kind: 'dispatched', isResponse: false, via: account.via };
    return account.what === 'complaint'
      ? { ...reported, kind: 'complaint', isResponse: false, authority: account.authority }
      : {
          ...reported,
          kind: REPORTED[account.what],
          isResponse: account.what !== 'other' && account.what !== 'identified',
        };
  });
  return facts.sort((a, b) => a.day.localeCompare(b.day));
}
