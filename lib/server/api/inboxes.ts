import { ensure } from '@/lib/core/errors';
import { sha256 } from '@/lib/core/keys/hash';
import { DAY, toInstant } from '@/lib/core/time';
import * as offers from '@/lib/core/transfer/offer';
import { admitVaultOrInbox } from '../access/quotas';
import { inboxId } from '../cases/transfer';
import type { Context } from '../context';
import { applyGuarded, type Guard } from '../store/guarded';
import type { Handler } from './handler';

const expiry = ({ clock, config }: Context): Date =>
  new Date(Math.ceil(clock.inDays(config.retention.caseDays).getTime() / DAY) * DAY);

/**
 * Creates a receiver's inbox, whose id derives from its key. The offer's signature proves that the
 * caller holds that key, so an attacker cannot register an inbox for someone else's key.
 */
export const createInbox: Handler<'createInbox'> = async (context, { ticket, body }) => {
  const { offer, signature, sealedKey, tokenHash } = body;
  const { receiver, origin } = await offers.readOffer(offer, signature);
  ensure(receiver.address === ticket.address, 'mailbox-unconfirmed');
  ensure(origin === context.config.origin, 'wrong-instance');
  const id = inboxId(receiver.fingerprint);
  const isRepeat = async (): Promise<boolean> =>
    (await context.store.inbox({ id }))?.tokenHash === tokenHash;
  if (await isRepeat()) return;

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
  const guard: Guard = () => admitVaultOrInbox(context, 'inboxes', ticket.address);
  const stored = await applyGuarded(context.store, guard, { do: 'add-inbox', row });
  ensure(stored || (await isRepeat()), 'conflict');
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
