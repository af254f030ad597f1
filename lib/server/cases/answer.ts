import type { Bytes } from '@/lib/core/bytes';
import { ensure } from '@/lib/core/errors';
import type { CaseEvent } from '@/lib/core/events/event';
import { type SealedPart, sealPart } from '@/lib/core/events/part';
import type { AnswererRecord } from '@/lib/core/events/records';
import { isFromCompany, traitsOf } from '@/lib/core/events/types';
import { readRecipientKey } from '@/lib/core/keys/case-key';
import { type Contact, openContact, type Party, partyKey } from '@/lib/core/keys/contact';
import type { ContactKey } from '@/lib/core/keys/link';
import { encodeReadableJson } from '@/lib/core/schema';
import { ensureNotBlocked } from '../access/block-list';
import { charges, use } from '../access/rate-limit';
import type { Ticket } from '../access/tickets';
import type { Context } from '../context';
import type { MailContent } from '../mail/compose';
import { MailTexts } from '../mail/mail-texts';
import { queueMail } from '../mail/outbox';
import type { CaseRow, Change } from '../store/store';

/** A company must not be able to swell a case past what a verifier will read. */
const MOST_ANSWERS = 200;

/** `seen` is the number of events that the answerer had before them. A script that shows none gives none. */
export function ensureAnswerable(events: readonly CaseEvent[], seen = events.length): void {
  const types = events.map(({ type }) => type);
  ensure(!types.includes('withdrawn'), 'case-withdrawn');
  ensure(!types.slice(seen).some((type) => traitsOf(type).bearsOnAnswer), 'answer-outdated');
  ensure(types.filter(isFromCompany).length < MOST_ANSWERS, 'case-full');
}

export function admitAnswer(
  context: Context,
  caseId: string,
  events: readonly CaseEvent[],
  seen?: number,
): Promise<Change[]> {
  ensureAnswerable(events, seen);
  return charges(context, use('answers', caseId));
}

/**
 * The confirmed address, as the part that an answer's event commits to. The company chooses the
 * salt, so that it can open the commitment for its receipt even if our reply is lost.
 */
export async function answererPart(
  caseRow: CaseRow,
  { address, confirmedAt, via }: Ticket,
  salt: Bytes,
): Promise<SealedPart> {
  const content: AnswererRecord = { v: 1, address, confirmedAt, via };
  return sealPart([await readRecipientKey(caseRow.publicKey)], encodeReadableJson(content), salt);
}

/** Tells the person of an answer, and gives the company's mailbox its own copy of the event. */
export async function notifyBoth(
  context: Context,
  caseRow: CaseRow,
  ticket: Ticket,
  contactKey: Bytes,
  event: string,
  toPerson: (messages: MailTexts, address: string) => MailContent,
): Promise<Change[]> {
  await ensureNotBlocked(context, ticket.address);
  const contact = (party: Party, sealed: Bytes): Promise<Contact> =>
    openContact(partyKey(contactKey as ContactKey, party), sealed);
  const person = await contact('person', caseRow.sealedPerson);
  const { language } = await contact('answerer', caseRow.sealedAnswerer);
  return [
    await queueMail(
      context,
      caseRow.id,
      toPerson(await MailTexts.in(context.config, person.language), person.address),
    ),
    // Not tied to the case, so that the person cannot stop it by deleting that.
    await queueMail(
      context,
      undefined,
      (await MailTexts.in(context.config, language)).answered(ticket, caseRow.id, event),
    ),
  ];
}
