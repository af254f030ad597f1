import type { Bytes } from '@/lib/core/bytes';
import { ensure } from '@/lib/core/errors';
import type { CaseEvent } from '@/lib/core/events/event';
import { type SealedPart, sealPart } from '@/lib/core/events/part';
import type { AnswererRecord } from '@/lib/core/events/records';
import { countingAs, isFromCompany, traitsOf } from '@/lib/core/events/types';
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

/** Answers are limited, so that a company cannot make a case too long for a verifier to read. */
const MOST_ANSWERS = 200;

/**
 * Throws if the case is withdrawn or full, or has a new event that bears on the answer. `seen` is
 * the number of events that the answerer was shown. A script that shows no events omits it, which
 * skips the check for new ones.
 */
export function ensureAnswerable(events: readonly CaseEvent[], seen = events.length): void {
  const types = events.map(({ type }) => type);
  ensure(!events.some(countingAs('withdrawn')), 'case-withdrawn');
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
 * Encrypts `answerer.json`, the part of an answer's event that holds the confirmed address. The
 * company chooses the salt, so that it can open the commitment for its receipt even if the server's
 * reply is lost.
 */
export async function answererPart(
  caseRow: CaseRow,
  { address, confirmedAt, via }: Ticket,
  salt: Bytes,
): Promise<SealedPart> {
  const content: AnswererRecord = { v: 1, address, confirmedAt, via };
  return sealPart([await readRecipientKey(caseRow.publicKey)], encodeReadableJson(content), salt);
}

/**
 * Returns the changes that queue two mails about an answer. One tells the person, and the other
 * gives the answering mailbox its own copy of the event.
 */
export async function notifyBoth(
  context: Context,
  caseRow: CaseRow,
  ticket: Ticket,
  contactKey: Bytes,
  event: string,
  toPerson: (mailTexts: MailTexts, address: string) => MailContent,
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
    // This job has no case id, so that the person cannot stop the mail by deleting the case.
    await queueMail(
      context,
      undefined,
      (await MailTexts.in(context.config, language)).answered(ticket, caseRow.id, event),
    ),
  ];
}
