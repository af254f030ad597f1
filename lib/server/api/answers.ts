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
import { appendEvent, fromCompany, holdsMessage, keepPart } from '../cases/chain';
import type { Handler } from '../http/handler';
import { Messages } from '../mail/messages';
import type { CaseRow } from '../store/store';

/** The caller chooses no more than the case leaves open: a mailbox within its domain. */
async function answeringContact(
  record: CaseRow,
  { contactKey, address: chosen }: { contactKey: Bytes; address?: string },
): Promise<Contact & { answerer: string; subject: string }> {
  ensure(!record.frozenAt, 'case-frozen');
  const { address: answerer, language } = await openContact(
    partyKey(contactKey as ContactKey, 'answerer'),
    record.sealedAnswerer,
  );
  if (!isDomain(answerer)) return { answerer, address: answerer, language, subject: record.id };
  ensure(chosen, 'answerer-address-missing', { domain: hostOf(answerer) });
  ensure(mayAnswer(answerer, chosen), 'answerer-elsewhere', { domain: hostOf(answerer) });
  // A code confirms only the address that it went to.
  return { answerer, address: chosen, language, subject: `${record.id} ${chosen}` };
}

export const sendAnswerCode: Handler<'sendAnswerCode'> = async (context, { record, body }) => {
  const { answerer, address, language, subject } = await answeringContact(record, body);
  const messages = await Messages.in(context.config, language);
  return mailCode(context, {
    kind: 'answer',
    subject,
    to: address,
    assured: true,
    alsoUses: isDomain(answerer) ? [use('codes-at-domain', record.id)] : [],
    mail: (code) => messages.answerCode(address, record.id, code),
  });
};

export const confirmAnswerer: Handler<'confirmAnswerer'> = async (context, { record, body }) => {
  const { address, subject } = await answeringContact(record, body);
  await redeemCode(context, 'answer', subject, body.code);
  return issueTicket(context, { address, case: record.id });
};

export const giveAnswer: Handler<'giveAnswer'> = async (context, { record, ticket, body }) => {
  const { type, message, check = '' } = body;
  ensure((type === 'account-asked') === Boolean(check), 'request-invalid', {
    reason: 'check: goes with account-asked, and with nothing else',
  });
  const answerer = await answererPart(record, ticket, body.answererSalt);
  const parts = { 'message.json': message.commitment, 'answerer.json': answerer.commitment };
  const event = await appendEvent(context, record.id, {
    content:
      type === 'account-asked' ? { type, facts: { check }, parts } : { type, facts: {}, parts },
    repeats: holdsMessage(message.commitment),
    guard: (events) => admitAnswer(context, record.id, events, body.seen),
    alongside: async ({ jws }) => [
      keepPart(record.id, { ...message, commitment: fromCompany(message.commitment) }),
      keepPart(record.id, answerer),
      ...(await notifyBoth(context, record, ticket, body.contactKey, jws, (messages, to) =>
        messages.news(to, record.id, type, jws),
      )),
    ],
  });
  return { event: event.jws, answerer: answerer.opening.content };
};

/** The instance never sees the pages. It says only who presented their hash. */
export const attestPages: Handler<'attestPages'> = async ({ keys }, { record, body }) => ({
  attestation: await keys.signer.sign(PAGES_ATTESTATION, { v: 1, case: record.id, pdf: body.pdf }),
});
