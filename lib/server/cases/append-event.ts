import { ensure } from '@/lib/core/errors';
import { type CaseEvent, commitmentsOf, EVENT, type EventContent } from '@/lib/core/events/event';
import { traitsOf } from '@/lib/core/events/types';
import { sha256 } from '@/lib/core/keys/hash';
import { toInstant } from '@/lib/core/time';
import { existingCase } from '../access/callers';
import type { Context } from '../context';
import type { Change } from '../store/store';
import { caseExpiry } from './expiry';
import { readableEvents, readHistory } from './history';
import { requestStamp } from './request-stamp';

export interface Appended {
  readonly jws: string;
  readonly seq: number;
  readonly time: Date;
}

/**
 * Signs an event for a given position in a chain, and returns the changes that store and stamp it
 * and that postpone the case's expiry.
 */
export async function signEvent(
  context: Context,
  place: Pick<CaseEvent, 'case' | 'seq' | 'prev'>,
  content: EventContent,
): Promise<Appended & { changes: Change[] }> {
  const { case: caseId, seq } = place;
  const time = context.now();
  const { practice } = context.config;
  const jws = await context.keys.signer.sign(EVENT, {
    v: 1,
    ...place,
    time: toInstant(time),
    practice,
    ...content,
  });
  const changes: Change[] = [
    { do: 'add-event', row: { caseId, seq, jws } },
    { do: 'keep-case', id: caseId, expiresAt: caseExpiry(context) },
    ...(await requestStamp(context, caseId, sha256(jws))),
  ];
  return { jws, seq, time, changes };
}

/** An event to add, with the checks that it must pass and the changes that go with it. */
export interface Appending {
  readonly content: EventContent;
  /**
   * Recognises the event that an earlier or overlapping attempt at the same call added. If the
   * chain has such an event, `appendEvent` returns it and adds nothing.
   */
  readonly repeats: (event: CaseEvent) => boolean | Promise<boolean>;
  /** A `Guard` that sees exactly the events that the new one would follow. */
  readonly guard?: (history: readonly CaseEvent[]) => Change[] | Promise<Change[]>;
  /** Returns the changes that must be stored in the same transaction as the event. */
  readonly alongside: (event: Appended) => Change[] | Promise<Change[]>;
}

/**
 * Adds an event in one transaction with the changes that belong to it. If another writer took its
 * sequence number, the event is checked and signed again for the next one. If one of the other
 * changes conflicts, the guard runs once more, so that it can throw an error that names the cause.
 *
 * If the chain holds an event from a newer release, an event between the parties is refused as
 * `unsupported`. Deletions, freezes, notes and the outcome of a mail are still recorded.
 */
export async function appendEvent(
  context: Context,
  caseId: string,
  { content, repeats, guard, alongside }: Appending,
): Promise<Appended> {
  const { betweenParties } = traitsOf(content.type);
  const triedAt: number[] = [];
  for (;;) {
    const signed = await context.store.events(caseId);
    // The row is read after the events. A freeze that comes later still adds an event, which takes
    // the sequence number that this one wants, and so forces another attempt.
    const { frozenAt } = await existingCase(context, caseId);
    const events = betweenParties ? readHistory(signed) : readableEvents(signed);
    for (const event of events)
      if (await repeats(event))
        return { jws: signed[event.seq] ?? '', seq: event.seq, time: new Date(event.time) };

    ensure(!frozenAt || !betweenParties, 'case-frozen');
    const guarding = (await guard?.(events)) ?? [];
    const seq = signed.length;
    ensure(triedAt.at(-2) !== seq, 'conflict');
    triedAt.push(seq);
    const place = { case: caseId, seq, prev: sha256(signed.at(-1) ?? '') };
    const event = await signEvent(context, place, content);
    if (await context.store.apply(...event.changes, ...(await alongside(event)), ...guarding))
      return event;
  }
}

/**
 * Returns a `repeats` test that matches an event by its message's commitment. A commitment is
 * salted, so only a repeated call has the same one.
 */
export const holdsMessage =
  (commitment: string) =>
  (event: CaseEvent): boolean =>
    commitmentsOf(event)['message.json'] === commitment;
