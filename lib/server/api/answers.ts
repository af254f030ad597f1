import { openAddress } from '@/lib/core/keys/contact';
import type { ContactKey } from '@/lib/core/keys/link';
import { issueCode, redeemCode } from '../access/codes';
import { mailboxOf } from '../access/rate-limit';
import { issueTicket } from '../access/tickets';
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
