import * as z from 'zod';
import { fromBase64Url, toBase64Url } from '@/lib/core/bytes';
import { ensure, failingAs } from '@/lib/core/errors';
import { partsOfToken } from '@/lib/core/keys/issued-token';
import { answererRecord } from '@/lib/core/events/records';
import {
  address,
  bytes,
  count,
  decodeJson,
  encodeJson,
  id,
  instant,
  keyFingerprint,
  language,
} from '@/lib/core/schema';
import { after, DAY, HOUR, toInstant } from '@/lib/core/time';
import type { Context } from '../context';
import type { KeyRing } from '../keys/instance-keys';

/**
 * A ticket says that its holder entered a code sent to an address. It is sealed and kept by the
 * browser, so that the server need not remember the address.
 */
const ticketSchema = z.object({
  v: z.literal(1),
  address,
  /** The one case for which an answer ticket is valid. A mailbox ticket has no case. */
  case: id.optional(),
  confirmedAt: instant,
  expiresAt: instant,
  /** In a keeper ticket: the language of the mails that calls with this ticket trigger. */
  language: language.optional(),
  via: answererRecord.shape.via,
  /**
   * The ids of the revocable tokens that this ticket is, or was derived from. Revoking any of them
   * invalidates the ticket.
   */
  needs: z.array(id).optional(),
  /** In an upload token: the case's contact key, since the holder may not have the link. */
  contactKey: bytes.optional(),
  /**
   * In an arrival's ticket: the transfer's event, the fingerprint of the receiver's key, and the
   * key to the person's sealed address, which is needed to mail them the receiver's decision.
   */
  transfer: z.object({ seq: count, fingerprint: keyFingerprint, personKey: bytes }).optional(),
});

export type Ticket = z.infer<typeof ticketSchema>;

/** A ticket is sealed with its purpose as associated data, so one kind cannot pass as another. */
export type Purpose = 'ticket' | 'keeper-ticket' | 'company-token' | 'arrival';

const ringFor = ({ keys }: Context, purpose: Purpose): KeyRing =>
  purpose === 'arrival' ? keys.arrivals : keys.tickets;

export async function sealTicket(
  context: Context,
  purpose: Purpose,
  ticket: Ticket,
): Promise<string> {
  const json = encodeJson(ticketSchema.encode(ticket));
  return toBase64Url(await ringFor(context, purpose).seal(purpose, json));
}

export async function issueTicket(
  context: Context,
  confirmed: Omit<Ticket, 'v' | 'confirmedAt' | 'expiresAt'> & { confirmedAt?: string },
  purpose: Purpose = 'ticket',
): Promise<{ ticket: string; address: string; expiresAt: string }> {
  const now = context.now();
  const lifetime = confirmed.case ? 30 * DAY : purpose === 'ticket' ? 12 * HOUR : HOUR;
  const expiresAt = toInstant(after(now, lifetime));
  const content: Ticket = { v: 1, confirmedAt: toInstant(now), ...confirmed, expiresAt };
  return {
    ticket: await sealTicket(context, purpose, content),
    address: confirmed.address,
    expiresAt,
  };
}

/**
 * Opens a ticket. Returns undefined if it is forged, garbled or expired. Throws `token-revoked` if
 * a token that it depends on has been revoked or has expired.
 */
export async function readTicket(
  context: Context,
  text: string,
  purpose: Purpose = 'ticket',
): Promise<Ticket | undefined> {
  const ticket = await failingAs('token-invalid', async () => {
    const sealed = fromBase64Url(partsOfToken(text)?.sealed ?? text);
    const json = await ringFor(context, purpose).unseal(purpose, sealed, 'token-invalid');
    return decodeJson(ticketSchema, json, 'token-invalid');
  }).catch(() => undefined);
  if (ticket) await ensureNotRevoked(context, ticket);
  return ticket && new Date(ticket.expiresAt) > context.now() ? ticket : undefined;
}

export async function ensureNotRevoked(context: Context, ticket: Ticket): Promise<void> {
  for (const needed of ticket.needs ?? []) {
    const row = await context.store.token(needed);
    ensure(row && row.expiresAt > context.now(), 'token-revoked');
  }
}
