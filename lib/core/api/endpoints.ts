import * as z from 'zod';
import { MAX_FILE_BYTES, MAX_MESSAGE_BYTES } from '../events/message';
import { ANSWER_TYPES, typesWithRole } from '../events/types';
import { proofsSchema } from '../identity/proofs';
import { address, bytes, compactJws, digest, language } from '../schema';
import { CHANNEL_ENDPOINTS } from './channel-endpoints';
import { DELIVERY_ENDPOINTS } from './delivery-endpoints';
import {
  answered,
  atMost,
  CASE,
  caseRecord,
  code,
  codeSent,
  contactKey,
  type Endpoint,
  exactly,
  salt,
  sealedPart,
  seen,
  ticket,
} from './endpoint';
import { holdings } from './holdings';
import { IDENTITY_ENDPOINTS } from './identity-endpoints';
import { instanceDescription } from './instance';
import { TOKEN_ENDPOINTS } from './token-endpoints';
import { route, TRANSFER_ENDPOINTS } from './transfer-endpoints';
import { VAULT_ENDPOINTS } from './vault-endpoints';

export const API_ROOT = '/api/v1';
export const DEFAULT_MAX_BODY_BYTES = 16 * 1024;
const MEBIBYTE = 1024 * 1024;

/**
 * The whole API. The server's routing, the client and the OpenAPI description are all derived from
 * this table.
 */
export const ENDPOINTS = {
  describeInstance: {
    summary: 'Public keys, limits and operator of this instance',
    method: 'GET',
    path: '/instance',
    caller: 'anyone',
    response: instanceDescription,
  },
  readBlockHeader: {
    summary: 'A Bitcoin block header, from the node or explorer that the operator configured',
    method: 'GET',
    path: '/blocks/{height}',
    caller: 'anyone',
    response: z.object({ header: exactly(80) }),
  },
  sendMailboxCode: {
    summary: 'Mail a code to a requester',
    method: 'POST',
    path: '/mailbox/codes',
    caller: 'anyone',
    body: z.object({ address, language: language.optional() }),
    response: codeSent,
  },
  confirmMailbox: {
    summary: 'Exchange that code for a mailbox ticket',
    method: 'POST',
    path: '/mailbox/tickets',
    caller: 'anyone',
    body: z.object({ address, code }),
    response: ticket,
  },
  attestMailbox: {
    summary: 'Tie the confirmed mailbox to the hash of a statement',
    method: 'POST',
    path: '/mailbox/attestations',
    caller: 'mailbox',
    body: z.object({ statement: digest }),
    response: z.object({ attestation: compactJws }),
  },
  ...IDENTITY_ENDPOINTS,
  ...VAULT_ENDPOINTS,
  createCase: {
    summary: 'Check a signed request and mail it. Repeating the call changes nothing',
    method: 'POST',
    path: '/cases',
    caller: 'anyone',
    body: z.object({
      statement: bytes,
      proofs: proofsSchema,
      linkSecret: code,
      letter: bytes,
      ownerTokenHash: digest,
      /** The way to the receiver's inbox, if the statement names a receiver. */
      route: route.optional(),
      /** The language of the mails to the person. */
      language: language.optional(),
    }),
    maxBodyBytes: 3 * MEBIBYTE,
  },
  readCase: {
    summary: 'The chain of events, its signed head, and the timestamps so far',
    method: 'GET',
    path: CASE,
    caller: 'reader',
    response: caseRecord,
  },
  readLetter: {
    summary: 'The request PDF, sealed under the request key',
    method: 'GET',
    path: `${CASE}/letter`,
    caller: 'reader',
    response: 'binary',
  },
  readPart: {
    summary: 'A part of an event, encrypted to the case key',
    method: 'GET',
    path: `${CASE}/parts/{commitment}`,
    caller: 'owner',
    response: 'binary',
  },
  readMessage: {
    summary: 'A part that the person wrote to the company, sealed under the request key',
    method: 'GET',
    path: `${CASE}/messages/{commitment}`,
    caller: 'reader',
    response: 'binary',
  },
  writeToCompany: {
    summary:
      'Record and mail a signed reply, account confirmation, reminder or withdrawal. Repeating the call changes nothing',
    method: 'POST',
    path: `${CASE}/messages`,
    caller: 'owner',
    body: z.object({
      linkSecret: code,
      message: atMost(MAX_MESSAGE_BYTES),
      signature: atMost(1024),
      salt,
    }),
    maxBodyBytes: 2 * MAX_MESSAGE_BYTES,
  },
  addNote: {
    summary: 'Record an encrypted note of the person’s. Repeating the call changes nothing',
    method: 'POST',
    path: `${CASE}/notes`,
    caller: 'owner',
    body: z.object({
      type: z.enum(typesWithRole('note')),
      message: sealedPart(MAX_MESSAGE_BYTES),
      signature: sealedPart(1024),
      file: sealedPart(MAX_FILE_BYTES)
        .extend({ name: z.enum(['file.eml', 'file.pdf']) })
        .optional(),
    }),
    maxBodyBytes: 7 * MEBIBYTE,
  },
  deleteCase: {
    summary: 'Delete a case with all its data, leaving a tombstone',
    method: 'DELETE',
    path: CASE,
    caller: 'owner',
  },
  changeOwner: {
    summary: 'Replace the owner token with the one that has this hash',
    method: 'POST',
    path: `${CASE}/owner`,
    caller: 'owner',
    body: z.object({ ownerTokenHash: digest }),
  },
  readHoldings: {
    summary: 'Every row that the server has for this case',
    method: 'GET',
    path: `${CASE}/holdings`,
    caller: 'owner',
    response: holdings,
  },
  freezeCase: {
    summary:
      'Restrict processing, or lift that. A frozen case is closed to all but its owner. Repeating the call changes nothing',
    method: 'POST',
    path: `${CASE}/freeze`,
    caller: 'owner',
    body: z.object({ frozen: z.boolean() }),
  },
  sendAnswerCode: {
    summary: 'Mail a code to the address that the request names, or to one at its domain',
    method: 'POST',
    path: `${CASE}/answer-codes`,
    caller: 'reader',
    body: z.object({ contactKey, address: address.optional() }),
    response: codeSent,
  },
  confirmAnswerer: {
    summary: 'Exchange that code for an answer ticket',
    method: 'POST',
    path: `${CASE}/answer-tickets`,
    caller: 'reader',
    body: z.object({ contactKey, code, address: address.optional() }),
    response: ticket,
  },
  giveAnswer: {
    summary:
      'Record an answer other than data, and notify the person. Repeating the call gives the same event',
    method: 'POST',
    path: `${CASE}/answers`,
    caller: 'answerer',
    body: z.object({
      type: z.enum(ANSWER_TYPES),
      contactKey,
      message: sealedPart(MAX_MESSAGE_BYTES),
      answererSalt: salt,
      /**
       * The hash of an account check's answer. It is given if and only if the type is
       * `account-asked`.
       */
      check: digest.optional(),
      seen,
    }),
    maxBodyBytes: 2 * MAX_MESSAGE_BYTES,
    response: answered,
  },
  attestPages: {
    summary:
      'Sign that an answerer of this case made a receipt with this SHA-256. Nothing is stored',
    method: 'POST',
    path: `${CASE}/page-attestations`,
    caller: 'uploader',
    body: z.object({ pdf: digest }),
    response: z.object({ attestation: compactJws }),
  },
  ...CHANNEL_ENDPOINTS,
  ...DELIVERY_ENDPOINTS,
  ...TOKEN_ENDPOINTS,
  ...TRANSFER_ENDPOINTS,
} as const satisfies Record<string, Endpoint>;

export type EndpointName = keyof typeof ENDPOINTS;

type Spec<Name extends EndpointName> = (typeof ENDPOINTS)[Name];
type Placeholders<Path> = Path extends `${string}{${infer Key}}${infer Rest}`
  ? Key | Placeholders<Rest>
  : never;
type Payload<Schema, Binary> = Schema extends z.ZodType ? z.output<Schema> : Binary;

export type CallerOf<Name extends EndpointName> = Spec<Name>['caller'];
export type ParamsOf<Name extends EndpointName> = Record<Placeholders<Spec<Name>['path']>, string>;

/** `Binary` is the type of a raw body, which the client and the server each choose. */
export type BodyOf<Name extends EndpointName, Binary = never> =
  Spec<Name> extends { body: infer Schema } ? Payload<Schema, Binary> : undefined;
export type ResponseOf<Name extends EndpointName, Binary = never> =
  Spec<Name> extends { response: infer Schema } ? Payload<Schema, Binary> : undefined;

export const errorResponse = z.object({
  error: z.object({
    code: z.string(),
    message: z.string(),
    details: z.record(z.string(), z.union([z.string(), z.number()])),
  }),
});
