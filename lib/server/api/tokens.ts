import { ensure } from '@/lib/core/errors';
import { openAddress } from '@/lib/core/keys/contact';
import type { ContactKey } from '@/lib/core/keys/link';
import { mayAnswer } from '@/lib/core/request/answerer';
import { existingCase } from '../access/callers';
import { mailCode, redeemCode } from '../access/codes';
import { issueTicket } from '../access/tickets';
import { listTokens, makeToken, revokeToken, tokenOwnerOf } from '../access/tokens';
import { MailTexts } from '../mail/mail-texts';
import { queueMail } from '../mail/outbox';
import type { Handler } from './handler';

// Making a company token requires a separate keeper code, whose mail says what it is for. If a
// case's answer code were enough, someone trusted with one case could gain access to all later
// ones.

export const sendKeeperCode: Handler<'sendKeeperCode'> = async (
  context,
  { body: { address, language } },
) => {
  const mayRevoke = (await listTokens(context, tokenOwnerOf(context, { address }))).length > 0;
  const texts = await MailTexts.in(context.config, language);
  return mailCode(context, {
    kind: 'keeper',
    subject: address,
    to: address,
    assured: mayRevoke,
    mail: (code) => texts.keeperCode(address, code),
  });
};

export const confirmKeeper: Handler<'confirmKeeper'> = async (context, { body }) => {
  await redeemCode(context, 'keeper', body.address, body.code);
  return issueTicket(context, { address: body.address, language: body.language }, 'keeper-ticket');
};

export const makeCompanyToken: Handler<'makeCompanyToken'> = (context, { ticket }) =>
  makeToken(context, tokenOwnerOf(context, ticket), ticket, async ({ id, expiresAt }) =>
    queueMail(
      context,
      undefined,
      (await MailTexts.in(context.config, ticket.language)).tokenMade(
        ticket.address,
        id,
        expiresAt,
      ),
    ),
  );

export const listCompanyTokens: Handler<'listCompanyTokens'> = async (context, { ticket }) => ({
  tokens: await listTokens(context, tokenOwnerOf(context, ticket)),
});

export const revokeCompanyToken: Handler<'revokeCompanyToken'> = async (context, call) => {
  await revokeToken(context, tokenOwnerOf(context, call.ticket), call.params.id);
};

export const redeemCompanyToken: Handler<'redeemCompanyToken'> = async (
  context,
  { ticket, params, body },
) => {
  const { id, sealedAnswerer } = await existingCase(context, params.case);
  const address = await openAddress(body.contactKey as ContactKey, 'answerer', sealedAnswerer);
  ensure(mayAnswer(address, ticket.address), 'token-other-mailbox');
  return issueTicket(context, { ...ticket, case: id });
};

export const makeUploadToken: Handler<'makeUploadToken'> = async (
  context,
  { caseRow, ticket, body: { contactKey } },
) => {
  // Check the contact key now. A wrong one would otherwise be noticed only after a whole upload.
  await openAddress(contactKey as ContactKey, 'person', caseRow.sealedPerson);
  return makeToken(context, { caseId: caseRow.id }, { ...ticket, contactKey });
};

export const listUploadTokens: Handler<'listUploadTokens'> = async (context, { caseRow }) => ({
  tokens: await listTokens(context, { caseId: caseRow.id }),
});

export const revokeUploadToken: Handler<'revokeUploadToken'> = async (context, call) => {
  await revokeToken(context, { caseId: call.caseRow.id }, call.params.id);
};
