import type { Route } from '@/lib/core/api/transfer-endpoints';
import { type Bytes, fromUtf8, utf8 } from '@/lib/core/bytes';
import { ensure } from '@/lib/core/errors';
import { type SealedPart, sealPart } from '@/lib/core/events/part';
import { encryptTo, readRecipientKey } from '@/lib/core/keys/case-key';
import { partyKey } from '@/lib/core/keys/contact';
import type { ContactKey } from '@/lib/core/keys/link';
import { newId } from '@/lib/core/keys/printed-code';
import { seal, sealingKey, unseal } from '@/lib/core/keys/seal';
import { tokenHash } from '@/lib/core/keys/token';
import { encodeJson, encodeReadableJson } from '@/lib/core/schema';
import { DAY, toInstant } from '@/lib/core/time';
import type { Arrival } from '@/lib/core/transfer/inbox';
import { offerToken, openOffer, type VerifiedOffer } from '@/lib/core/transfer/offer';
import type { ReceiverRecord } from '@/lib/core/transfer/receiver';
import { isObstructed } from '@/lib/core/transfer/transfer';
import { counting, hasRoom, mailboxOf, use } from '../access/rate-limit';
import { sealTicket } from '../access/tickets';
import type { Context } from '../context';
import { MailTexts } from '../mail/mail-texts';
import { queueMail } from '../mail/outbox';
import type { CaseRow, Change } from '../store/store';
import type { Appended } from './append-event';
import { history } from './history';
import { keepPart } from './parts';

export const inboxId = (fingerprint: string): string => tokenHash(offerToken(fingerprint));

/** Returns a receiver's verified offer, or undefined if it has no inbox, as after a deletion. */
export async function findOffer(
  { store, keys }: Context,
  fingerprint: string,
): Promise<VerifiedOffer | undefined> {
  const inbox = await store.inbox({ id: inboxId(fingerprint) });
  return inbox && openOffer(fingerprint, inbox.sealedOffer, keys.signer.publicKey);
}

export async function existingOffer(context: Context, fingerprint: string): Promise<VerifiedOffer> {
  const offer = await findOffer(context, fingerprint);
  ensure(offer, 'inbox-unknown');
  return offer;
}

const ROUTE = 'route';

/** The storage name of a forward's cover or, with no `forward`, of the request's own cover. */
export const coverName = (forward?: string): string => `cover-${forward ?? 'request'}`;

const routeKey = (contactKey: Bytes): ReturnType<typeof sealingKey> =>
  sealingKey(contactKey, 'contact/route-key');

/**
 * Returns the changes that store a request's receiver and cover. Like the case's addresses, the
 * receiver's fingerprint is sealed, and can be read only during a call that carries the contact
 * key.
 */
export async function keepRoute(
  caseId: string,
  contactKey: Bytes,
  route?: Route,
): Promise<Change[]> {
  if (!route) return [];
  const sealed = await seal(routeKey(contactKey), 'route', utf8(route.fingerprint));
  return [
    { do: 'put-part', row: { caseId, name: ROUTE, sealed } },
    { do: 'put-part', row: { caseId, name: coverName(), sealed: route.cover } },
  ];
}

/**
 * Returns the offer of the receiver that is to get the company's next delivery, besides the person.
 * Returns undefined if the request names none, the company has named an obstacle, or the inbox is
 * deleted.
 */
export async function receiverOf(
  context: Context,
  caseId: string,
  contactKey: Bytes,
): Promise<VerifiedOffer | undefined> {
  const sealed = await context.store.part(caseId, ROUTE);
  if (!sealed || isObstructed(await history(context, caseId))) return undefined;
  const fingerprint = await unseal(routeKey(contactKey), 'route', sealed, 'contact-key-wrong');
  return findOffer(context, fromUtf8(fingerprint));
}

/**
 * Encrypts `receiver.json`. The instance writes it from the verified offer, so that nobody can pass
 * off their own inbox as a company's.
 */
export async function receiverPart(caseRow: CaseRow, offer: VerifiedOffer): Promise<SealedPart> {
  const { name, address, purpose, fingerprint } = offer.receiver;
  const content: ReceiverRecord = { v: 1, name, address, purpose, fingerprint };
  return sealPart(
    [await readRecipientKey(caseRow.publicKey), offer.key],
    encodeReadableJson(content),
  );
}

/** Returns the changes that add an arrival to the receiver's inbox, and mail the receiver. */
export async function arrive(
  context: Context,
  caseId: string,
  { offer, part, contactKey }: { offer: VerifiedOffer; part: SealedPart; contactKey: Bytes },
  { seq, time, jws }: Appended,
  dataExpiry: Date,
): Promise<Change[]> {
  const { address, fingerprint } = offer.receiver;
  // Round up to a whole day. Otherwise someone who reads the database could link the arrival to its
  // case by their equal expiry times.
  const expiresAt = new Date(Math.ceil(dataExpiry.getTime() / DAY) * DAY);
  const ticket = await sealTicket(context, 'arrival', {
    v: 1,
    address,
    case: caseId,
    confirmedAt: offer.time,
    expiresAt: toInstant(expiresAt),
    transfer: { seq, fingerprint, personKey: partyKey(contactKey as ContactKey, 'person') },
  });
  const arrival: Arrival = { v: 1, case: caseId, seq, time: toInstant(time), ticket };
  const sealed = await encryptTo([offer.key], encodeJson(arrival));
  // Over the daily limit of mails, the arrival is still added, but no mail is sent.
  const mailing = use('arrival-mails', mailboxOf(address));
  const notify = await hasRoom(context, mailing);
  const mail = (await MailTexts.in(context.config, offer.language)).arrived(
    address,
    dataExpiry,
    jws,
  );
  return [
    keepPart(caseId, part),
    { do: 'add-arrival', row: { inboxId: inboxId(fingerprint), id: newId(), sealed, expiresAt } },
    ...(notify ? [await queueMail(context, undefined, mail), counting(context, mailing)] : []),
  ];
}
