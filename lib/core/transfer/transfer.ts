import type { CaseEvent, EventOf } from '../events/event';

/** Data that went to a receiver's inbox: from the company, or from the person. */
export type TransferEvent = EventOf<'delivered' | 'forwarded'>;

export const carriesData = <Event extends CaseEvent>(
  event: Event,
): event is Event & TransferEvent => event.type === 'delivered' || event.type === 'forwarded';

export const isTransfer = <Event extends CaseEvent>(event: Event): event is Event & TransferEvent =>
  carriesData(event) && event.parts['receiver.json'] !== undefined;

export const decisionOn = <Event extends CaseEvent>(
  events: readonly Event[],
  seq: number,
): (Event & EventOf<'decided'>) | undefined =>
  events.find(
    (event): event is Event & EventOf<'decided'> =>
      event.type === 'decided' && event.facts.of === seq,
  );

/** Once the company has named an obstacle, what it delivers goes to the person alone. */
export const isObstructed = (events: readonly CaseEvent[]): boolean =>
  events.some(({ type }) => type === 'obstacle');

export type TransferStatus = 'waiting' | 'accepted' | 'declined';

export function transferStatusOf(events: readonly CaseEvent[], seq: number): TransferStatus {
  const decision = decisionOn(events, seq);
  return decision ? (decision.facts.accepted ? 'accepted' : 'declined') : 'waiting';
}
