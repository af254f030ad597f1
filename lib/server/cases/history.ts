import { decodeJwt } from 'jose';
import { HandbackError } from '@/lib/core/errors';
import { HEAD, type SignedChain } from '@/lib/core/events/chain';
import { type CaseEvent, EVENT } from '@/lib/core/events/event';
import { sha256 } from '@/lib/core/keys/hash';
import { toInstant } from '@/lib/core/time';
import type { Context } from '../context';

export async function signedChain(
  context: Context,
  caseId: string,
): Promise<SignedChain & { events: string[] }> {
  // Read before the events, so that the head never claims a time at which there were more.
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

/** It comes from the instance's own database, so its signature is not checked. */
export const readOwnEvent = (jws: string): CaseEvent => EVENT.schema.parse(decodeJwt(jws));

export const history = async ({ store }: Context, caseId: string): Promise<CaseEvent[]> =>
  (await store.events(caseId)).map(readOwnEvent);
