import type { CaseEvent, EventOf } from '../events/event';

/**
 * An event whose data can go to a receiver's inbox: the company's delivery, or the person's
 * forward. `isTransfer` tells whether it did.
 */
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

/**
 * Whether the company has reported an obstacle to the transfer. From then on, its deliveries go
 * only to the person.
 */
export const isObstructed = (events: readonly CaseEvent[]): boolean =>
  events.some(({ type }) => type === 'obstacle');

export type TransferStatus = 'waiting' | 'accepted' | 'declined';

export function transferStatusOf(events: readonly CaseEvent[], seq: number): TransferStatus {
  const decision = decisionOn(events, seq);
  return decision ? (decision.facts.accepted ? 'accepted' : 'declined') : 'waiting';
}
