import { MAILBOX_ATTESTATION } from '@/lib/core/identity/mailbox';
import { issueCode, redeemCode } from '../access/codes';
import { mailboxOf } from '../access/rate-limit';
import { issueTicket } from '../access/tickets';
import type { Handler } from '../http/handler';
import { Messages } from '../mail/messages';
import { sendCode } from '../mail/outbox';

export const sendMailboxCode: Handler<'sendMailboxCode'> = async (
  context,
  { body: { address, language } },
) => {
  const { code, expiresAt } = await issueCode(context, 'mailbox', address, [
    'codes-to-person',
    mailboxOf(address),
  ]);
  return sendCode(
    context,
    (await Messages.in(context.config, language)).mailboxCode(address, code),
    expiresAt,
  );
};

export const confirmMailbox: Handler<'confirmMailbox'> = async (
  context,
  { body: { address, code } },
) => {
  await redeemCode(context, 'mailbox', address, code);
  return issueTicket(context, { address });
};

export const attestMailbox: Handler<'attestMailbox'> = async ({ keys }, { ticket, body }) => ({
  attestation: await keys.signer.sign(MAILBOX_ATTESTATION, {
    v: 1,
    statement: body.statement,
    address: ticket.address,
    confirmedAt: ticket.confirmedAt,
  }),
});
