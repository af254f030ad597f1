import { MAILBOX_ATTESTATION } from '@/lib/core/identity/mailbox';
import { mailCode, redeemCode } from '../access/codes';
import { issueTicket } from '../access/tickets';
import { MailTexts } from '../mail/mail-texts';
import type { Handler } from './handler';

export const sendMailboxCode: Handler<'sendMailboxCode'> = async (
  context,
  { body: { address, language } },
) => {
  const texts = await MailTexts.in(context.config, language);
  return mailCode(context, {
    kind: 'mailbox',
    subject: address,
    to: address,
    mail: (code) => texts.mailboxCode(address, code),
  });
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
