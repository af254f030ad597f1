import * as z from 'zod';
import { ensure } from '../errors';
import { sha256 } from '../keys/hash';
import {
  type InstanceKey,
  isInLineage,
  keyBehind,
  type SignedKind,
  verifySigned,
  verifySignedBy,
} from '../keys/instance-key';
import { commitmentToTerms, termsOf } from '../request/case-terms';
import type { HashedStatement } from '../request/statement';
import { count, digest, id, instant } from '../schema';
import { type CaseEvent, EVENT, type EventOf, type EventType } from './event';

const headSchema = z.strictObject({
  v: z.literal(1),
  case: id,
  seq: count,
  hash: digest,
  time: instant,
});

/** The instance's dated word that the chain ends here. Without it, dropped events would not show. */
export const HEAD: SignedKind<typeof headSchema> = {
  typ: 'handback-head+jws',
  schema: headSchema,
  invalid: 'head-invalid',
};

export interface SignedChain {
  readonly events: readonly string[];
  readonly head: string;
}

/** An event with the JWS that it came from, and that JWS's hash. */
export type Linked<Event extends CaseEvent = CaseEvent> = Event & {
  readonly jws: string;
  readonly hash: string;
};

export interface Chain {
  readonly created: Linked<EventOf<'created'>>;
  readonly events: readonly Linked[];
  readonly head: string;
  /** Silence is proven up to this time, and no further. */
  readonly asOf: string;
}

/**
 * Shows that the instance signed these events, in this order, for this statement, and knew of no
 * more. It does not show that they are true, nor that the instance's clock was right.
 */
export async function verifyChain(
  signed: SignedChain,
  { statement, hash: statementHash }: HashedStatement,
  key: InstanceKey,
): Promise<Chain> {
  const events: Linked[] = [];
  for (const jws of signed.events) {
    const event = await verifySigned(EVENT, jws, key);
    ensure(event.case === statement.case && event.practice === statement.practice, 'event-foreign');
    ensure(event.seq === events.length, 'chain-broken');
    ensure(event.prev === (events.at(-1)?.hash ?? statementHash), 'chain-broken');
    events.push({ ...event, jws, hash: sha256(jws) });
  }
  const [created] = events;
  ensure(created?.type === 'created', 'chain-broken');
  ensure(
    await isInLineage(await keyBehind(created.jws, key), statement.instanceKey),
    'instance-key-wrong',
  );
  ensure(
    created.facts.terms === (statement.channel && commitmentToTerms(termsOf(statement))),
    'terms-mismatch',
  );

  // By the newest key, which so vouches for all events: the thief of an earlier one cannot borrow its trust.
  const head = await verifySignedBy(HEAD, signed.head, key);
  ensure(head.case === statement.case, 'head-invalid');
  ensure(head.seq === events.length - 1 && head.hash === events.at(-1)?.hash, 'chain-shortened');
  return { created, events, head: signed.head, asOf: head.time };
}

/** The case was opened for this very file. If the instance mailed it, it also compared it with its own rendering. */
export function ensureAttested(letter: Uint8Array, { created }: Chain): void {
  ensure(sha256(letter) === created.facts.letter, 'letter-not-attested');
}

export const eventsOfType = <Type extends EventType>(
  { events }: Pick<Chain, 'events'>,
  type: Type,
): Linked<EventOf<Type>>[] =>
  events.filter((event): event is Linked<EventOf<Type>> => event.type === type);
