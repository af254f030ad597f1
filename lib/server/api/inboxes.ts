import { ensure } from '@/lib/core/errors';
import { sha256 } from '@/lib/core/keys/hash';
import { DAY, toInstant } from '@/lib/core/time';
import * as offers from '@/lib/core/transfer/offer';
import { admitKeeping } from '../access/quotas';
import { inboxId } from '../cases/transfer';
import type { Context } from '../context';
import type { Handler } from '../http/handler';

const expiry = ({ now, config }: Context): Date =>
  new Date((Math.ceil(now().getTime() / DAY) + config.retention.caseDays) * DAY);

/** The signature shows that the caller holds the key, so nobody can take another's place. */
export const createInbox: Handler<'createInbox'> = async (context, { ticket, body }) => {
  const { offer, signature, sealedKey, tokenHash } = body;
  const { receiver, origin } = await offers.readOffer(offer, signature);
  ensure(receiver.address === ticket.address, 'mailbox-unconfirmed');
  ensure(origin === context.config.origin, 'wrong-instance');
  const id = inboxId(receiver.fingerprint);
  if ((await context.store.inbox({ id }))?.tokenHash === tokenHash) return;

  await admitKeeping(context, 'inboxes', ticket.address);
  const attestation = await context.keys.signer.sign(offers.OFFER_ATTESTATION, {
    v: 1,
    offer: sha256(offer),
    confirmedAt: ticket.confirmedAt,
  });
  const sealedOffer = await offers.sealOffer(receiver.fingerprint, {
    v: 1,
    offer,
    signature,
    attestation,
  });
  const row = { id, tokenHash, sealedOffer, sealedKey, expiresAt: expiry(context) };
  ensure(await context.store.apply({ do: 'add-inbox', row }), 'conflict');
};

export const readOffer: Handler<'readOffer'> = (_, { inbox: { sealedOffer } }) =>
  Promise.resolve({ content: sealedOffer, size: sealedOffer.length });

export const readInbox: Handler<'readInbox'> = async (context, { inbox }) => {
  const expiresAt = expiry(context);
  if (expiresAt > inbox.expiresAt)
    await context.store.apply({ do: 'keep-inbox', id: inbox.id, expiresAt });
  return { sealedKey: inbox.sealedKey, expiresAt: toInstant(expiresAt) };
};

export const listArrivals: Handler<'listArrivals'> = async ({ store }, { inbox, params }) => ({
  arrivals: await store.arrivals(inbox.id, params.after, 200),
});

export const deleteInbox: Handler<'deleteInbox'> = async ({ store }, { inbox }) => {
  await store.apply({ do: 'delete-inbox', id: inbox.id });
  await store.scrub();
};
