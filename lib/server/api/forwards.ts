import { ensure } from '@/lib/core/errors';
import type { CaseEvent } from '@/lib/core/events/event';
import { openAddress } from '@/lib/core/keys/contact';
import type { ContactKey } from '@/lib/core/keys/link';
import { ensureNotBlocked } from '../access/blocks';
import { charges, use } from '../access/rate-limit';
import { appendEvent, history, keepPart } from '../cases/chain';
import { addDelivery, completed } from '../cases/delivery';
import { findDelivery } from '../cases/pieces';
import { arrive, coverName, existingOffer, receiverPart } from '../cases/transfer';
import type { Handler } from '../http/handler';

// An upload's id is known only to whoever opened it, so the person and the company cannot reach each other's.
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

export const openForward: Handler<'openForward'> = async (context, { record, body }) => {
  ensure(!record.frozenAt, 'case-frozen');
  const delivery = await addDelivery(context, record, body, async () => {
    ensureForwardable(await history(context, record.id));
    return charges(context, use('forwards', record.id));
  });
  return { delivery: delivery.id };
};

export const commitForward: Handler<'commitForward'> = async (
  context,
  { record, params, body },
) => {
  const { contactKey, route, message, signature } = body;
  const delivery = await findDelivery(context, params);
  const earlier = delivery.seq !== null && (await context.store.events(record.id))[delivery.seq];
  if (earlier) return { event: earlier };

  // A wrong key would otherwise show only when the receiver decides.
  await ensureNotBlocked(
    context,
    await openAddress(contactKey as ContactKey, 'person', record.sealedPerson),
  );
  const offer = await existingOffer(context, route.fingerprint);
  const { facts, expiresAt, admit, commitAt } = await completed(context, delivery, body.ciphertext);
  const part = await receiverPart(record, offer);
  const parts = {
    'manifest.json': body.manifest,
    'message.json': message.commitment,
    'message.sig': signature.commitment,
    'receiver.json': part.commitment,
  };
  const { jws } = await appendEvent(context, record.id, {
    content: { type: 'forwarded', facts, parts },
    repeats: (event) => event.type === 'forwarded' && event.facts.delivery === delivery.id,
    guard(events) {
      ensureForwardable(events);
      return admit();
    },
    alongside: async (event) => [
      ...commitAt(event.seq),
      keepPart(record.id, message),
      keepPart(record.id, signature),
      {
        do: 'put-part',
        row: { caseId: record.id, name: coverName(delivery.id), sealed: route.cover },
      },
      ...(await arrive(context, record.id, { offer, part, contactKey }, event, expiresAt)),
    ],
  });
  return { event: jws };
};
