import * as z from 'zod';
import { address, id, instant, language } from '../schema';
import { CASE, code, codeSent, contactKey, type Endpoint, ticket } from './endpoint';

const listing = z.object({ id, createdAt: instant, expiresAt: instant });
const list = z.object({ tokens: z.array(listing) });
/** A token that was just made. This is the only response that contains the token itself. */
const made = listing.extend({ token: z.string() });

export type TokenListing = z.infer<typeof listing>;
export type MadeToken = z.infer<typeof made>;

export const TOKEN_ENDPOINTS = {
  sendKeeperCode: {
    summary: 'Mail a code to a company that wants to manage its tokens',
    method: 'POST',
    path: '/company/codes',
    caller: 'anyone',
    body: z.object({ address, language: language.optional() }),
    response: codeSent,
  },
  confirmKeeper: {
    summary: 'Exchange that code for a keeper ticket',
    method: 'POST',
    path: '/company/tickets',
    caller: 'anyone',
    body: z.object({ address, code, language: language.optional() }),
    response: ticket,
  },
  makeCompanyToken: {
    summary: 'Make a token that answers all requests to this mailbox for a year',
    method: 'POST',
    path: '/company/tokens',
    caller: 'keeper',
    response: made,
  },
  listCompanyTokens: {
    summary: 'The company tokens of this mailbox',
    method: 'GET',
    path: '/company/tokens',
    caller: 'keeper',
    response: list,
  },
  revokeCompanyToken: {
    summary: 'Revoke a company token, with the tickets and upload tokens that came from it',
    method: 'DELETE',
    path: '/company/tokens/{id}',
    caller: 'keeper',
  },
  redeemCompanyToken: {
    summary: 'Get an answer ticket without a code, if the request went to the token’s mailbox',
    method: 'POST',
    path: `${CASE}/company-tickets`,
    caller: 'company',
    body: z.object({ contactKey }),
    response: ticket,
  },
  makeUploadToken: {
    summary: 'Make a token that can only deliver data to this case, for 30 days',
    method: 'POST',
    path: `${CASE}/upload-tokens`,
    caller: 'answerer',
    body: z.object({ contactKey }),
    response: made,
  },
  listUploadTokens: {
    summary: 'The upload tokens of this case',
    method: 'GET',
    path: `${CASE}/upload-tokens`,
    caller: 'answerer',
    response: list,
  },
  revokeUploadToken: {
    summary: 'Revoke an upload token',
    method: 'DELETE',
    path: `${CASE}/upload-tokens/{id}`,
    caller: 'answerer',
  },
} as const satisfies Record<string, Endpoint>;
