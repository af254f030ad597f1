import { ensure } from '../errors';
import { sha256 } from '../keys/hash';
import type { InstanceKey } from '../keys/instance-key';
import { commitmentToTerms, termsOf } from '../request/case-terms';
import type { HashedStatement } from '../request/statement';
import type { TemplateName } from '../request/templates/table';
import { parse } from '../schema';
import { readAuthentic } from '../unknown-content';
import { type CaseEvent, type EventOf, readEvent } from './event';
import { HEAD, type SignedChain, verifyOrder } from './signed-order';
import type { EventType } from './types';

/** An event with the JWS that it came from, and that JWS's hash. */
export type Linked<Event extends CaseEvent = CaseEvent> = Event & {
  readonly jws: string;
  readonly hash: string;
};

export interface Chain {
  /** The template of the statement that the chain starts from. */
  readonly template: TemplateName;
  readonly created: Linked<EventOf<'created'>>;
  readonly events: readonly Linked[];
  readonly head: string;
  /**
   * The head's time. The chain shows that no further event was recorded up to this time, and says
   * nothing about any later time.
   */
  readonly asOf: string;
}

/**
 * Shows that the instance signed these events, in this order, for this statement, and knew of no
 * more. It does not show that they are true, nor that the instance's clock was right.
 *
 * If all of that holds but an event has unknown content, it throws `unsupported`. It never skips
 * such an event, because that could be the company's answer.
 */
export async function verifyChain(
  signed: SignedChain,
  hashed: HashedStatement,
  key: InstanceKey,
): Promise<Chain> {
  const order = await verifyOrder(signed, hashed, key);
  const events = order.events.map(({ payload, jws, hash }) => ({
    ...readEvent(payload),
    jws,
    hash,
  }));
  const { time: asOf } = readAuthentic(() => parse(HEAD.schema, order.head, HEAD.invalid));

  const [created] = events;
  const { statement } = hashed;
  ensure(created?.type === 'created', 'chain-broken');
  ensure(
    created.facts.terms === (statement.channel && commitmentToTerms(termsOf(statement))),
    'terms-mismatch',
  );
  return { template: statement.template, created, events, head: signed.head, asOf };
}

/**
 * Checks that the case was opened for exactly this letter. If the instance mailed the letter, it
 * also compared the letter with its own rendering.
 */
export function ensureAttested(letter: Uint8Array, { created }: Chain): void {
  ensure(sha256(letter) === created.facts.letter, 'letter-not-attested');
}

export const eventsOfType = <Type extends EventType>(
  { events }: Pick<Chain, 'events'>,
  type: Type,
): Linked<EventOf<Type>>[] =>
  events.filter((event): event is Linked<EventOf<Type>> => event.type === type);
