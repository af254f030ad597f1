import { setTimeout } from 'node:timers/promises';
import { type Bytes, utf8 } from '@/lib/core/bytes';
import { ensure } from '@/lib/core/errors';
import type { CaseEvent } from '@/lib/core/events/event';
import { sealPart } from '@/lib/core/events/part';
import type { MailAction } from '@/lib/core/events/types';
import { readRecipientKey } from '@/lib/core/keys/case-key';
import { type Contact, openContact } from '@/lib/core/keys/contact';
import { findSigning } from '@/lib/core/mail/signed-by';
import { DAY } from '@/lib/core/time';
import { existingCase } from '../access/callers';
import type { Context } from '../context';
import { readReport } from '../mail/delivery-report';
import { attestedDkimKey } from '../mail/dkim-key';
import { MailTexts } from '../mail/mail-texts';
import { queueMail } from '../mail/outbox';
import { recipientTag, type ReturnPath } from '../mail/return-path';
import type { CaseRow } from '../store/store';
import { appendEvent } from './append-event';
import { readableHistory } from './history';
import { keepPart } from './parts';

/**
 * Only this much of a delivery report is kept. The delivery status is at its start, and the rest is
 * a copy of our own mail.
 */
export const KEPT_REPORT_BYTES = 256 * 1024;

/**
 * A report that arrives later than this after the mail is ignored. Mail servers give up within five
 * days, and a company must not be able to stop the deadline with a bounce just before it passes.
 */
const WINDOW = 10 * DAY;
const MOST_REPORTS = 20;

/**
 * Returns the case that a return path names, and the person's contact. Throws if the case does not
 * exist, or the path's key does not open the contact.
 */
export async function caseOfReturnPath(
  context: Context,
  { caseId, key }: ReturnPath,
): Promise<{ caseRow: CaseRow; person: Contact }> {
  const caseRow = await existingCase(context, caseId);
  return { caseRow, person: await openContact(key, caseRow.sealedPerson) };
}

/**
 * Records a delivery report as a `reported` event. For each mail, only the first report of each
 * kind (its `action`) is kept, and the rest are dropped.
 */
export async function recordReport(context: Context, path: ReturnPath, mail: Bytes): Promise<void> {
  const { caseId, of, key, tag } = path;
  const { caseRow, person } = await caseOfReturnPath(context, path);
  const sent = await sendingEventOf(context, path);
  if (context.now().getTime() - Date.parse(sent.time) > WINDOW) return;

  const action = await readReport(mail, (address) => recipientTag(key, address) === tag);
  const isNew = (events: readonly CaseEvent[]): boolean => {
    const earlier = events.flatMap((event) => (event.type === 'reported' ? event.facts : []));
    return (
      earlier.length < MOST_REPORTS &&
      !earlier.some((facts) => facts.of === of && facts.action === action)
    );
  };
  if (!isNew(await readableHistory(context, caseId))) return;

  const keys = [await readRecipientKey(caseRow.publicKey)];
  const lookUp = (name: string): Promise<string | undefined> =>
    attestedDkimKey(context, name).catch(() => undefined);
  const signing = await findSigning(mail, lookUp, context.keys.signer.publicKey);
  const report = await sealPart(keys, mail);
  const dkim = 'key' in signing ? await sealPart(keys, utf8(signing.key)) : undefined;
  const parts = { 'report.eml': report.commitment, 'dkim.jws': dkim?.commitment };
  const mailTexts = await MailTexts.in(context.config, person.language);

  const news = newsOf(action, of);
  await appendEvent(context, caseId, {
    content: { type: 'reported', facts: { of, action }, parts },
    repeats: ({ type, facts }) => type === 'reported' && facts.of === of && facts.action === action,
    guard(events) {
      ensure(isNew(events), 'conflict');
      return [];
    },
    alongside: async ({ jws }) => [
      keepPart(caseId, report),
      ...(dkim ? [keepPart(caseId, dkim)] : []),
      ...(news
        ? [await queueMail(context, caseId, mailTexts.reported(person.address, caseId, news, jws))]
        : []),
    ],
  });
}

function newsOf(action: MailAction, of: number): 'request' | 'message' | 'other' | undefined {
  if (action === 'failed') return of === 0 ? 'request' : 'message';
  return action === 'other' || action === 'forward-failed' ? 'other' : undefined;
}

/**
 * Returns the event that records the sending of the mail that a report is about. A relay can send
 * its report before its own `250` reply is in the chain, so this polls for two seconds. It then
 * throws `not-sent`, and the listener asks the relay to retry later.
 */
async function sendingEventOf(context: Context, { caseId, of }: ReturnPath): Promise<CaseEvent> {
  for (let tries = 1; ; tries++) {
    const sent = (await readableHistory(context, caseId)).find((event) =>
      of === 0 ? event.type === 'sent' : event.type === 'relayed' && event.facts.of === of,
    );
    if (sent) return sent;
    ensure(tries < 20, 'not-sent');
    await setTimeout(100);
  }
}
