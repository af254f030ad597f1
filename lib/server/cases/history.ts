import { decodeJwt } from 'jose';
import { HandbackError } from '@/lib/core/errors';
import { type CaseEvent, eventIfReadable, readEvent } from '@/lib/core/events/event';
import { HEAD, type SignedChain } from '@/lib/core/events/signed-order';
import { sha256 } from '@/lib/core/keys/hash';
import { toInstant } from '@/lib/core/time';
import type { Context } from '../context';

export async function signedChain(
  context: Context,
  caseId: string,
): Promise<SignedChain & { events: string[] }> {
  // Take the time before reading the events. Otherwise an event that was added between the two
  // steps would be older than the head, and yet missing from it.
  const time = toInstant(context.now());
  const events = await context.store.events(caseId);
  const last = events.at(-1);
  if (last === undefined) throw new HandbackError('case-deleted');
  const head = await context.keys.signer.sign(HEAD, {
    v: 1,
    case: caseId,
    seq: events.length - 1,
    hash: sha256(last),
    time,
  });
  return { events, head };
}

// These events come from the instance's own database, so their signatures are not checked. During a
// rolling upgrade, a newer server may have written some that this one cannot read.

/** Throws `unsupported` if this version cannot read one of the events. */
export const readHistory = (signed: readonly string[]): CaseEvent[] =>
  signed.map((jws) => readEvent(decodeJwt(jws)));

/**
 * Leaves out the events that this version cannot read, so an event's index need not be its `seq`.
 */
export const readableEvents = (signed: readonly string[]): CaseEvent[] =>
  signed.flatMap((jws) => eventIfReadable(decodeJwt(jws)) ?? []);

export const history = async ({ store }: Context, caseId: string): Promise<CaseEvent[]> =>
  readHistory(await store.events(caseId));

/** Use this only for work that is right whatever a newer event may say, such as deleting data. */
export const readableHistory = async ({ store }: Context, caseId: string): Promise<CaseEvent[]> =>
  readableEvents(await store.events(caseId));
