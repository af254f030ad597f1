import { ensure } from '@/lib/core/errors';
import {
  type CaseEvent,
  commitmentsOf,
  EVENT,
  type EventContent,
  type EventType,
} from '@/lib/core/events/event';
import { isFromCompany, isOneOf, LETTER_TYPES } from '@/lib/core/events/message';
import { sha256 } from '@/lib/core/keys/hash';
import { toInstant } from '@/lib/core/time';
import { existingCase } from '../access/callers';
import type { Context } from '../context';
import type { Change } from '../store/store';
import { caseExpiry } from './expiry';
import { readOwnEvent } from './history';
import { requestStamp } from './request-stamp';

export interface Appended {
  readonly jws: string;
  readonly seq: number;
  readonly time: Date;
}

/** Signs an event for one place in a chain, and gives the changes that store and stamp it. */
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

/** The person's notes and the fate of a mail that was already on its way are still recorded. */
const isStoppedByFreeze = (type: EventType): boolean =>
  isFromCompany(type) || isOneOf([...LETTER_TYPES, 'forwarded', 'decided'], type);

/** An event to add, with all that decides about it and all that belongs to it. */
export interface Appending {
  readonly content: EventContent;
  /** Picks the event that an earlier or overlapping call made for the same thing. That one is then the result. */
  readonly repeats: (event: CaseEvent) => boolean | Promise<boolean>;
  /** A `Guard` that sees exactly the events that the new one would follow. */
  readonly guard?: (history: readonly CaseEvent[]) => Change[] | Promise<Change[]>;
  readonly alongside: (event: Appended) => Change[] | Promise<Change[]>;
}

/**
 * Adds an event in one transaction with the changes that belong to it. If another writer took its
 * place, it is checked and signed again for the next. If one of its other changes conflicts, the guard
 * gets one more look, to name the cause.
 */
export async function appendEvent(
  context: Context,
  caseId: string,
  { content, repeats, guard, alongside }: Appending,
): Promise<Appended> {
  const triedAt: number[] = [];
  for (;;) {
    const signed = await context.store.events(caseId);
    // After the events, so that a freeze which this misses takes this event's place.
    const { frozenAt } = await existingCase(context, caseId);
    const events = signed.map(readOwnEvent);
    for (const event of events)
      if (await repeats(event))
        return { jws: signed[event.seq] ?? '', seq: event.seq, time: new Date(event.time) };

    ensure(!frozenAt || !isStoppedByFreeze(content.type), 'case-frozen');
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

/** For `repeats`: a message's commitment is salted, so only a repeated call brings the same one. */
export const holdsMessage =
  (commitment: string) =>
  (event: CaseEvent): boolean =>
    commitmentsOf(event)['message.json'] === commitment;
