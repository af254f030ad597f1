import { addDays, type Day, dayIn } from '../deadline/day';
import type { Happening } from './message';
import type { OpenedEvent } from './opened-event';
import { type Effect, isFromCompany, traitsOf } from './types';

/**
 * Who says that something happened: the company itself, confirmed through its mailbox, or the
 * person.
 */
export type Source = 'company' | 'person';

/** One thing that happened, whether the platform recorded it or the person reports it. */
export interface Occurrence {
  readonly kind: Effect | 'fee' | 'complaint' | 'dispatched' | 'returned';
  readonly day: Day;
  readonly by: Source;
  /** Whether the company did this, which shows that it received the request. */
  readonly isResponse: boolean;
  readonly reasons: 'given' | 'none' | 'unreadable';
  readonly authority?: string;
  /** How the request was sent, if this occurrence is its sending. */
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

/** Returns the sequence numbers of the notes and `settled` events that the person retracted. */
export const retractedIn = (entries: readonly OpenedEvent[]): Set<number> =>
  new Set(
    entries.flatMap(({ message }) =>
      message?.account?.what === 'retraction' ? message.account.of : [],
    ),
  );

/** Returns a case's occurrences, sorted by day, and within a day in the order of the chain. */
export function occurrencesIn(
  entries: readonly OpenedEvent[],
  country: string | undefined,
): Occurrence[] {
  const retracted = retractedIn(entries);
  // A note that this reader cannot open may have retracted an earlier `settled` event, so `settled`
  // events before such a note are ignored.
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
      // If this reader has no access to the text, assume that it gives reasons. When unsure, we
      // choose the later deadline.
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
    // Ignore a note about a day after the note was recorded, or before the request was made. The
    // request may have been signed up to a day before the case's first event.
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
