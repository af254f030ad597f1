import * as z from 'zod';
import { fromBase64Url, toBase64Url } from '@/lib/core/bytes';
import { failingAs } from '@/lib/core/errors';
import { seal, unseal } from '@/lib/core/keys/seal';
import { address, decodeJson, encodeJson, id, instant } from '@/lib/core/schema';
import { after, DAY, HOUR, toInstant } from '@/lib/core/time';
import type { Context } from '../context';

/**
 * A ticket says that its holder entered a code sent to an address. It is sealed and kept by the
 * browser, so that the server need not remember the address.
 */
const ticketSchema = z.object({
  v: z.literal(1),
  address,
  /** An answer ticket is good for this case alone. A mailbox ticket has none. */
  case: id.optional(),
  confirmedAt: instant,
  expiresAt: instant,
});

export type Ticket = z.infer<typeof ticketSchema>;

export async function issueTicket(
  context: Context,
  confirmed: Pick<Ticket, 'address' | 'case'>,
): Promise<{ ticket: string; address: string; expiresAt: string }> {
  const now = context.now();
  const expiresAt = toInstant(after(now, confirmed.case ? 30 * DAY : 12 * HOUR));
  const content: Ticket = { v: 1, ...confirmed, confirmedAt: toInstant(now), expiresAt };
  const ticket = toBase64Url(await seal(context.keys.tickets, 'ticket', encodeJson(content)));
  return { ticket, address: confirmed.address, expiresAt };
}

/** Nothing, for a ticket that is forged, garbled or expired. */
export async function readTicket(context: Context, text: string): Promise<Ticket | undefined> {
  const ticket = await failingAs('token-invalid', async () => {
    const json = await unseal(context.keys.tickets, 'ticket', fromBase64Url(text), 'token-invalid');
    return decodeJson(ticketSchema, json, 'token-invalid');
  }).catch(() => undefined);
  return ticket && new Date(ticket.expiresAt) > context.now() ? ticket : undefined;
}
