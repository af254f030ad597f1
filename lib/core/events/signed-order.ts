import * as z from 'zod';
import { ensure } from '../errors';
import { sha256 } from '../keys/hash';
import {
  type InstanceKey,
  isInLineage,
  keyForEvent,
  type SignedKind,
  verifySigned,
  verifySignedBy,
} from '../keys/instance-key';
import type { HashedOutline } from '../request/outline';
import { count, digest, id, instant } from '../schema';
import { ANY_EVENT, type AnyEvent } from './event';

/** The fields that every version of a head keeps. */
const end = { case: id, seq: count, hash: digest, time: instant };
const headSchema = z.strictObject({ v: z.literal(1), ...end });
const anyHead = z.looseObject(end);

/**
 * The instance signs where the chain ends, and when. Without a head, nobody could tell that the
 * last events were dropped.
 */
export const HEAD: SignedKind<typeof headSchema> = {
  typ: 'handback-head+jws',
  schema: headSchema,
  invalid: 'head-invalid',
};

export interface SignedChain {
  readonly events: readonly string[];
  readonly head: string;
}

/** A chain whose signatures and order have been verified, and whose content has not been read. */
export interface SignedOrder {
  readonly events: readonly {
    readonly payload: AnyEvent;
    readonly jws: string;
    readonly hash: string;
  }[];
  readonly head: z.infer<typeof anyHead>;
}

/**
 * Checks each event's signature, case, sequence number and previous hash, and then the head. It
 * reads nothing else, so it also works on a chain that a later release wrote.
 */
export async function verifyOrder(
  signed: SignedChain,
  { statement, hash: statementHash }: HashedOutline,
  key: InstanceKey,
): Promise<SignedOrder> {
  const events: SignedOrder['events'][number][] = [];
  for (const jws of signed.events) {
    const payload = await verifySigned(ANY_EVENT, jws, key);
    ensure(
      payload.case === statement.case && payload.practice === statement.practice,
      'event-foreign',
    );
    ensure(payload.seq === events.length, 'chain-broken');
    ensure(payload.prev === (events.at(-1)?.hash ?? statementHash), 'chain-broken');
    events.push({ payload, jws, hash: sha256(jws) });
  }
  const [first] = events;
  ensure(first, 'chain-broken');
  ensure(
    await isInLineage(await keyForEvent(first.jws, key), statement.instanceKey),
    'instance-key-wrong',
  );

  // Only the newest key may sign the head, which covers all events. An attacker who stole an
  // earlier key therefore cannot finish a chain that readers would trust.
  const head = await verifySignedBy({ ...HEAD, schema: anyHead }, signed.head, key);
  ensure(head.case === statement.case, 'head-invalid');
  ensure(head.seq === events.length - 1 && head.hash === events.at(-1)?.hash, 'chain-shortened');
  return { events, head };
}
