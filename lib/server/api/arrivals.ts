import type { Bytes } from '@/lib/core/bytes';
import { ensure } from '@/lib/core/errors';
import { commitmentsOf, type EventOf } from '@/lib/core/events/event';
import { openContact, type PartyKey } from '@/lib/core/keys/contact';
import { decisionOn, isTransfer, type TransferEvent } from '@/lib/core/transfer/transfer';
import type { Grants } from '../access/callers';
import { appendEvent } from '../cases/append-event';
import { history } from '../cases/history';
import { keepPart } from '../cases/parts';
import { discarding } from '../cases/retention';
import { coverName, existingOffer, receiverPart } from '../cases/transfer';
import type { Context } from '../context';
import { MailTexts } from '../mail/mail-texts';
import { queueMail } from '../mail/outbox';
import { readCase } from './cases';
import { readManifest, readSegment } from './deliveries';
import type { Handler } from './handler';

interface TransferState {
  readonly event: TransferEvent;
  readonly decision?: EventOf<'decided'>;
  readonly params: { case: string; delivery: string };
}

async function transferStateOf(
  context: Context,
  { caseRow, transfer }: Grants['receiver'],
): Promise<TransferState> {
  const events = await history(context, caseRow.id);
  const event = events[transfer.seq];
  ensure(event && isTransfer(event), 'token-invalid');
  const decision = decisionOn(events, event.seq);
  // If the person erased the data before the receiver decided, the receiver loses access to the
  // whole transfer, including everything that names the person.
  const held = (await context.store.deliveries(caseRow.id)).some(({ seq }) => seq === event.seq);
  ensure(held || decision, 'delivery-unknown');
  return { event, decision, params: { case: caseRow.id, delivery: event.facts.delivery } };
}

export const readTransfer: Handler<'readTransfer'> = async (context, call) => {
  const { event, decision } = await transferStateOf(context, call);
  const stored = (name: string): Promise<Bytes | undefined> => context.store.part(event.case, name);
  const cover = await stored(
    coverName(event.type === 'forwarded' ? event.facts.delivery : undefined),
  );
  ensure(cover, 'not-found');

  const parts: Record<string, Bytes> = {};
  for (const one of decision ? [event, decision] : [event])
    for (const name of ['receiver.json', 'message.json', 'message.sig'] as const) {
      const commitment = commitmentsOf(one)[name];
      const sealed = commitment && (await stored(commitment));
      if (sealed) parts[commitment] = sealed;
    }
  const held = await readCase(context, call);
  const deliveries = held.deliveries.filter(({ id }) => id === event.facts.delivery);
  return { ...held, deliveries, cover, parts };
};

export const readTransferManifest: Handler<'readTransferManifest'> = async (context, call) => {
  const { decision, params } = await transferStateOf(context, call);
  ensure(decision?.facts.accepted !== false, 'transfer-not-accepted');
  return readManifest(context, { ...call, params });
};

/**
 * Serves a segment only after the receiver has accepted the transfer. Otherwise a receiver could
 * take the data, and then be on record as having declined it.
 */
export const readTransferSegment: Handler<'readTransferSegment'> = async (context, call) => {
  const { decision, params } = await transferStateOf(context, call);
  ensure(decision?.facts.accepted, 'transfer-not-accepted');
  return readSegment(context, { ...call, params: { ...params, index: call.params.index } });
};

export const decideTransfer: Handler<'decideTransfer'> = async (context, call) => {
  const { caseRow, transfer, body } = call;
  const { accepted } = body;
  const { event, decision } = await transferStateOf(context, call);
  ensure((decision?.facts.accepted ?? accepted) === accepted, 'transfer-decided');
  if (decision) return;

  const offer = await existingOffer(context, transfer.fingerprint);
  const part = await receiverPart(caseRow, offer);
  const person = await openContact(transfer.personKey as PartyKey, caseRow.sealedPerson);
  const [toPerson, toReceiver] = [
    await MailTexts.in(context.config, person.language),
    await MailTexts.in(context.config, offer.language),
  ];
  // A declined forward is of no more use, and is deleted. A declined delivery from the company
  // stays, because it is also the person's copy.
  const unwanted = event.type === 'forwarded' && !accepted;
  const removal =
    unwanted &&
    (await discarding(context, { caseId: caseRow.id, id: event.facts.delivery, seq: event.seq }));
  await appendEvent(context, caseRow.id, {
    content: {
      type: 'decided',
      facts: { of: event.seq, accepted },
      parts: { 'receiver.json': part.commitment },
    },
    repeats: ({ type, facts }) =>
      type === 'decided' && facts.of === event.seq && facts.accepted === accepted,
    guard(events) {
      ensure(!decisionOn(events, event.seq), 'transfer-decided');
      return [];
    },
    alongside: async ({ jws }) => [
      keepPart(caseRow.id, part),
      ...(removal ? removal.changes : []),
      await queueMail(
        context,
        caseRow.id,
        toPerson.decided(person.address, caseRow.id, accepted, jws),
      ),
      await queueMail(
        context,
        undefined,
        toReceiver.decisionRecorded(offer.receiver.address, caseRow.id, accepted, jws),
      ),
    ],
  });
  if (removal) await removal.purge();
};
