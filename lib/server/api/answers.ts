import { ensure } from '@/lib/core/errors';
import { openAddress } from '@/lib/core/keys/contact';
import type { ContactKey } from '@/lib/core/keys/link';
import { issueCode, redeemCode } from '../access/codes';
import { mailboxOf } from '../access/rate-limit';
import { issueTicket } from '../access/tickets';
import { admitAnswer, answererPart, notifyBoth } from '../cases/answer';
import { appendEvent, fromCompany, keepPart, recorded } from '../cases/chain';
import type { Handler } from '../http/handler';
import { Messages } from '../mail/messages';
import { sendCode } from '../mail/outbox';

// The caller cannot choose where the code goes: the address was sealed from the checked statement.

export const sendAnswerCode: Handler<'sendAnswerCode'> = async (context, { record, body }) => {
  const address = await openAddress(
    body.contactKey as ContactKey,
    'answerer',
    record.sealedAnswerer,
  );
  const { code, expiresAt } = await issueCode(context, 'answer', record.id, [
    'codes-to-company',
    mailboxOf(address),
  ]);
  return sendCode(
    context,
    new Messages(context.config).answerCode(address, record.id, code),
    expiresAt,
  );
};

export const confirmAnswerer: Handler<'confirmAnswerer'> = async (context, { record, body }) => {
  const address = await openAddress(
    body.contactKey as ContactKey,
    'answerer',
    record.sealedAnswerer,
  );
  await redeemCode(context, 'answer', record.id, body.code);
  return issueTicket(context, { address, case: record.id });
};

export const giveAnswer: Handler<'giveAnswer'> = async (context, { record, ticket, body }) => {
  const { type, message, check = '' } = body;
  ensure((type === 'account-asked') === Boolean(check), 'request-invalid', {
    reason: 'check: goes with account-asked, and with nothing else',
  });
  const answerer = await answererPart(record, ticket, body.answererSalt);
  const earlier = await recorded(context, record.id, message.commitment);
  if (earlier) return { event: earlier, answerer: answerer.opening.content };

  await admitAnswer(context, record.id);
  const parts = { 'message.json': message.commitment, 'answerer.json': answerer.commitment };
  const event = await appendEvent(
    context,
    record.id,
    type === 'account-asked' ? { type, facts: { check }, parts } : { type, facts: {}, parts },
    async ({ jws }) => [
      keepPart(record.id, { ...message, commitment: fromCompany(message.commitment) }),
      keepPart(record.id, answerer),
      ...(await notifyBoth(context, record, ticket, body.contactKey, jws, (to) =>
        new Messages(context.config).news(to, record.id, type, jws),
      )),
    ],
  );
  return { event: event.jws, answerer: answerer.opening.content };
};
