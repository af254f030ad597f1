import type { Caller } from '@/lib/core/api/endpoint';
import { ensure, HandbackError } from '@/lib/core/errors';
import { partsOfToken } from '@/lib/core/keys/issued-token';
import { tokenHash } from '@/lib/core/keys/token';
import { offerToken } from '@/lib/core/transfer/offer';
import type { Context } from '../context';
import type { CaseRow, InboxRow, SlotRow, VaultRow } from '../store/store';
import { readTicket, type Ticket } from './tickets';

/** What a handler is given about each kind of caller, once their token is checked. */
export interface Grants {
  anyone: object;
  mailbox: { ticket: Ticket };
  slot: { slot: SlotRow };
  vault: { vault: VaultRow };
  reader: { caseRow: CaseRow };
  answerer: { caseRow: CaseRow; ticket: Ticket };
  uploader: { caseRow: CaseRow; ticket: Ticket };
  company: { ticket: Ticket };
  keeper: { ticket: Ticket };
  owner: { caseRow: CaseRow };
  /** Anyone who has the link to a receiver's offer. */
  customer: { inbox: InboxRow };
  inbox: { inbox: InboxRow };
  receiver: { caseRow: CaseRow; transfer: NonNullable<Ticket['transfer']> };
}

type Check<C extends Caller> = (
  context: Context,
  token: string,
  caseId: string,
) => Promise<Grants[C]>;

// The token check for each kind of caller. Tokens are compared by their hashes, so the time that a
// comparison takes reveals nothing about them.
export const AUTHORISE: { [C in Caller]: Check<C> } = {
  anyone: () => Promise.resolve({}),

  async mailbox(context, token) {
    const ticket = await readTicket(context, token);
    ensure(ticket && !ticket.case, 'mailbox-unconfirmed');
    return { ticket };
  },

  async slot({ store }, token) {
    const slot = await store.slot(tokenHash(token));
    ensure(slot, 'slot-unknown');
    return { slot };
  },

  async vault({ store }, token) {
    const vault = await store.vault(tokenHash(token));
    ensure(vault, 'vault-unknown');
    return { vault };
  },

  async reader(context, token, caseId) {
    const caseRow = await existingCase(context, caseId);
    ensure([caseRow.accessHash, caseRow.ownerHash].includes(tokenHash(token)), 'token-invalid');
    ensure(!caseRow.frozenAt || caseRow.ownerHash === tokenHash(token), 'case-frozen');
    return { caseRow };
  },

  /**
   * Requires a ticket for this case, which the company gets by entering a code mailed to it. The
   * link is not enough: the person knows it too, and could use it to forge the company's answer.
   */
  async uploader(context, token, caseId) {
    const caseRow = await existingCase(context, caseId);
    const ticket = await readTicket(context, token);
    ensure(ticket?.case, partsOfToken(token) ? 'token-invalid' : 'answer-code-required');
    ensure(ticket.case === caseId, 'token-invalid');
    ensure(!caseRow.frozenAt, 'case-frozen');
    return { caseRow, ticket };
  },

  async answerer(context, token, caseId) {
    const grant = await AUTHORISE.uploader(context, token, caseId);
    ensure(grant.ticket.via !== 'upload-token', 'token-upload-only');
    return grant;
  },

  async company(context, token) {
    const ticket = await readTicket(context, token, 'company-token');
    ensure(ticket, 'token-invalid');
    return { ticket };
  },

  async keeper(context, token) {
    const ticket = await readTicket(context, token, 'keeper-ticket');
    ensure(ticket, 'keeper-code-required');
    return { ticket };
  },

  async owner(context, token, caseId) {
    const caseRow = await existingCase(context, caseId);
    ensure(caseRow.ownerHash === tokenHash(token), 'token-invalid');
    return { caseRow };
  },

  async customer({ store }, token) {
    const inbox = await store.inbox({ id: tokenHash(token) });
    ensure(inbox, 'inbox-unknown');
    return { inbox };
  },

  async inbox({ store }, token) {
    const inbox = await store.inbox({ tokenHash: tokenHash(token) });
    ensure(inbox, 'inbox-unknown');
    return { inbox };
  },

  async receiver(context, token, caseId) {
    const caseRow = await existingCase(context, caseId);
    const ticket = await readTicket(context, token, 'arrival');
    ensure(ticket?.transfer && ticket.case === caseId, 'token-invalid');
    // The inbox must still exist, so that deleting it revokes the tickets of all its arrivals.
    await AUTHORISE.customer(context, offerToken(ticket.transfer.fingerprint), caseId);
    ensure(!caseRow.frozenAt, 'case-frozen');
    return { caseRow, transfer: ticket.transfer };
  },
};

export async function existingCase({ store }: Context, id: string): Promise<CaseRow> {
  const caseRow = await store.case(id);
  if (caseRow) return caseRow;
  throw new HandbackError((await store.hasTombstone(id)) ? 'case-deleted' : 'case-unknown');
}
