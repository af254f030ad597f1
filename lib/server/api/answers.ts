import type { Bytes } from '@/lib/core/bytes';
import { ensure } from '@/lib/core/errors';
import { PAGES_ATTESTATION } from '@/lib/core/evidence/page-signature';
import { type Contact, openContact, partyKey } from '@/lib/core/keys/contact';
import type { ContactKey } from '@/lib/core/keys/link';
import { hostOf, isDomain, mayAnswer } from '@/lib/core/request/answerer';
import { mailCode, redeemCode } from '../access/codes';
import { use } from '../access/rate-limit';
import { issueTicket } from '../access/tickets';
import { admitAnswer, answererPart, notifyBoth } from '../cases/answer';
import { appendEvent, holdsMessage } from '../cases/append-event';
import { fromCompany, keepPart } from '../cases/parts';
import { MailTexts } from '../mail/mail-texts';
import type { CaseRow } from '../store/store';
import type { Handler } from './handler';

/**
 * Returns the address that may answer the case, and the `subject` that its code is bound to. The
 * caller can choose the address only if the case's answerer is a domain, and then only within that
 * domain.
 */
async function answeringContact(
  caseRow: CaseRow,
  { contactKey, address: chosen }: { contactKey: Bytes; address?: string },
): Promise<Contact & { answerer: string; subject: string }> {
  ensure(!caseRow.frozenAt, 'case-frozen');
  const { address: answerer, language } = await openContact(
    partyKey(contactKey as ContactKey, 'answerer'),
    caseRow.sealedAnswerer,
  );
  if (!isDomain(answerer)) return { answerer, address: answerer, language, subject: caseRow.id };
  ensure(chosen, 'answerer-address-missing', { domain: hostOf(answerer) });
  ensure(mayAnswer(answerer, chosen), 'answerer-elsewhere', { domain: hostOf(answerer) });
  // The subject includes the chosen address, so that a code confirms only the address it went to.
  return { answerer, address: chosen, language, subject: `${caseRow.id} ${chosen}` };
}

export const sendAnswerCode: Handler<'sendAnswerCode'> = async (context, { caseRow, body }) => {
  const { answerer, address, language, subject } = await answeringContact(caseRow, body);
  const mailTexts = await MailTexts.in(context.config, language);
  return mailCode(context, {
    kind: 'answer',
    subject,
    to: address,
    assured: true,
    alsoUses: isDomain(answerer) ? [use('codes-at-domain', caseRow.id)] : [],
    mail: (code) => mailTexts.answerCode(address, caseRow.id, code),
  });
};

export const confirmAnswerer: Handler<'confirmAnswerer'> = async (context, { caseRow, body }) => {
  const { address, subject } = await answeringContact(caseRow, body);
  await redeemCode(context, 'answer', subject, body.code);
  return issueTicket(context, { address, case: caseRow.id });
};

export const giveAnswer: Handler<'giveAnswer'> = async (context, { caseRow, ticket, body }) => {
  const { type, message, check = '' } = body;
  ensure((type === 'account-asked') === Boolean(check), 'request-invalid', {
    reason: 'check: goes with account-asked, and with nothing else',
  });
  const answerer = await answererPart(caseRow, ticket, body.answererSalt);
  const parts = { 'message.json': message.commitment, 'answerer.json': answerer.commitment };
  const event = await appendEvent(context, caseRow.id, {
    content:
      type === 'account-asked' ? { type, facts: { check }, parts } : { type, facts: {}, parts },
    repeats: holdsMessage(message.commitment),
    guard: (events) => admitAnswer(context, caseRow.id, events, body.seen),
    alongside: async ({ jws }) => [
      keepPart(caseRow.id, { ...message, commitment: fromCompany(message.commitment) }),
      keepPart(caseRow.id, answerer),
      ...(await notifyBoth(context, caseRow, ticket, body.contactKey, jws, (mailTexts, to) =>
        mailTexts.news(to, caseRow.id, type, jws),
      )),
    ],
  });
  return { event: event.jws, answerer: answerer.opening.content };
};

/**
 * Signs the hash of a company's receipt. The instance never sees the pages, so it attests only that
 * someone who may answer this case presented that hash.
 */
export const attestPages: Handler<'attestPages'> = async ({ keys }, { caseRow, body }) => ({
  attestation: await keys.signer.sign(PAGES_ATTESTATION, { v: 1, case: caseRow.id, pdf: body.pdf }),
});
