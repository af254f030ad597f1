import * as z from 'zod';
import { MAX_MESSAGE_BYTES } from '../events/message';
import { bytes, compactJws, digest, id, instant, keyFingerprint } from '../schema';
import { DELIVERY_ENDPOINTS } from './delivery-endpoints';
import { atMost, CASE, caseRecord, contactKey, type Endpoint, sealedPart } from './endpoint';

/**
 * How a transfer reaches a receiver. `fingerprint` identifies the receiver's inbox, and `cover` is
 * the request's statement and proofs, encrypted to the receiver.
 */
export const route = z.object({ fingerprint: keyFingerprint, cover: atMost(96 * 1024) });

export type Route = z.infer<typeof route>;

const FORWARD = `${CASE}/forwards/{delivery}` as const;
const TRANSFER = `${CASE}/transfer` as const;

/**
 * The endpoints for transfers under Article 20(2). Data reaches a receiver's inbox in two ways: the
 * company delivers it, or the person forwards it.
 */
export const TRANSFER_ENDPOINTS = {
  createInbox: {
    summary:
      'Publish a receiver’s signed offer, and open its inbox. Repeating the call changes nothing',
    method: 'POST',
    path: '/inbox',
    caller: 'mailbox',
    body: z.object({
      offer: atMost(8192),
      signature: atMost(1024),
      sealedKey: atMost(2048),
      tokenHash: digest,
    }),
    maxBodyBytes: 32 * 1024,
  },
  readOffer: {
    summary: 'A receiver’s offer, sealed under a key from its link',
    method: 'GET',
    path: '/offer',
    caller: 'customer',
    response: 'binary',
  },
  readInbox: {
    summary: 'The inbox’s sealed key. Reading it keeps the inbox from expiring',
    method: 'GET',
    path: '/inbox',
    caller: 'inbox',
    response: z.object({ sealedKey: bytes, expiresAt: instant }),
  },
  listArrivals: {
    summary: 'Up to 200 encrypted arrivals whose ids follow `after`, which is 0 at first',
    method: 'GET',
    path: '/inbox/arrivals/{after}',
    caller: 'inbox',
    response: z.object({ arrivals: z.array(z.object({ id, sealed: bytes })) }),
  },
  deleteInbox: {
    summary: 'Delete the inbox, its offer and its list of arrivals',
    method: 'DELETE',
    path: '/inbox',
    caller: 'inbox',
  },

  openForward: { ...DELIVERY_ENDPOINTS.openDelivery, path: `${CASE}/forwards`, caller: 'owner' },
  putForwardSegment: {
    ...DELIVERY_ENDPOINTS.putSegment,
    path: `${FORWARD}/segments/{index}`,
    caller: 'owner',
  },
  putForwardManifest: {
    ...DELIVERY_ENDPOINTS.putManifest,
    path: `${FORWARD}/manifest`,
    caller: 'owner',
  },
  cancelForward: { ...DELIVERY_ENDPOINTS.cancelDelivery, path: FORWARD, caller: 'owner' },
  commitForward: {
    summary:
      'Finish the person’s upload, and put it in a receiver’s inbox. Repeating the call gives the same event',
    method: 'POST',
    path: `${FORWARD}/commit`,
    caller: 'owner',
    body: z.object({
      contactKey,
      route,
      manifest: digest,
      ciphertext: digest,
      message: sealedPart(MAX_MESSAGE_BYTES),
      signature: sealedPart(1024),
    }),
    maxBodyBytes: 256 * 1024,
    response: z.object({ event: compactJws }),
  },

  readTransfer: {
    summary:
      'The case’s chain, the cover, and the parts of this transfer and of the decision on it',
    method: 'GET',
    path: TRANSFER,
    caller: 'receiver',
    response: caseRecord.extend({ cover: bytes, parts: z.record(digest, bytes) }),
  },
  readTransferManifest: {
    summary: 'The encrypted manifest, unless the transfer was declined',
    method: 'GET',
    path: `${TRANSFER}/manifest`,
    caller: 'receiver',
    response: 'binary',
  },
  readTransferSegment: {
    summary: 'One encrypted segment, once the transfer is accepted',
    method: 'GET',
    path: `${TRANSFER}/segments/{index}`,
    caller: 'receiver',
    response: 'binary',
  },
  decideTransfer: {
    summary: 'Accept or decline, once, and notify the person. Repeating the call changes nothing',
    method: 'POST',
    path: `${TRANSFER}/decision`,
    caller: 'receiver',
    body: z.object({ accepted: z.boolean() }),
  },
} as const satisfies Record<string, Endpoint>;
