import { ensure } from '@/lib/core/errors';
import type { CaseEvent } from '@/lib/core/events/event';
import { openAddress } from '@/lib/core/keys/contact';
import type { ContactKey } from '@/lib/core/keys/link';
import { ensureNotBlocked } from '../access/block-list';
import { charges, use } from '../access/rate-limit';
import { appendEvent } from '../cases/append-event';
import { addDelivery, completed } from '../cases/delivery';
import { history } from '../cases/history';
import { keepPart } from '../cases/parts';
import { findDelivery } from '../cases/pieces';
import { arrive, coverName, existingOffer, receiverPart } from '../cases/transfer';
import type { Handler } from './handler';

// Forwards reuse the handlers of the company's uploads. The person and the company still cannot
// reach each other's uploads, because only whoever opened an upload knows its id.
export {
  cancelDelivery as cancelForward,
  putManifest as putForwardManifest,
  putSegment as putForwardSegment,
} from './uploads';

const MOST_FORWARDS = 30;

function ensureForwardable(events: readonly CaseEvent[]): void {
  const types = events.map(({ type }) => type);
  ensure(types.includes('delivered'), 'delivery-unknown');
  ensure(types.filter((type) => type === 'forwarded').length < MOST_FORWARDS, 'case-full');
}

export const openForward: Handler<'openForward'> = async (context, { caseRow, body }) => {
  ensure(!caseRow.frozenAt, 'case-frozen');
  const delivery = await addDelivery(context, caseRow, body, async () => {
    ensureForwardable(await history(context, caseRow.id));
    return charges(context, use('forwards', caseRow.id));
  });
  return { delivery: delivery.id };
};

export const commitForward: Handler<'commitForward'> = async (
  context,
  { caseRow, params, body },
) => {
  const { contactKey, route, message, signature } = body;
  const delivery = await findDelivery(context, params);
  const earlier = delivery.seq !== null && (await context.store.events(caseRow.id))[delivery.seq];
  if (earlier) return { event: earlier };

  // Opening the address also checks the contact key. A wrong key would otherwise go unnoticed until
  // the receiver decides.
  await ensureNotBlocked(
    context,
    await openAddress(contactKey as ContactKey, 'person', caseRow.sealedPerson),
  );
  const offer = await existingOffer(context, route.fingerprint);
  const { facts, expiresAt, admit, commitAt } = await completed(context, delivery, body.ciphertext);
  const part = await receiverPart(caseRow, offer);
  const parts = {
    'manifest.json': body.manifest,
    'message.json': message.commitment,
    'message.sig': signature.commitment,
    'receiver.json': part.commitment,
  };
  const { jws } = await appendEvent(context, caseRow.id, {
    content: { type: 'forwarded', facts, parts },
    repeats: (event) => event.type === 'forwarded' && event.facts.delivery === delivery.id,
    guard(events) {
      ensureForwardable(events);
      return admit();
    },
    alongside: async (event) => [
      ...commitAt(event.seq),
      keepPart(caseRow.id, message),
      keepPart(caseRow.id, signature),
      {
        do: 'put-part',
        row: { caseId: caseRow.id, name: coverName(delivery.id), sealed: route.cover },
      },
      ...(await arrive(context, caseRow.id, { offer, part, contactKey }, event, expiresAt)),
    ],
  });
  return { event: jws };
};
