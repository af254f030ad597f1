import * as z from 'zod';
import { segmentBytes } from '../delivery/manifest';
import { compactJws, count, digest, id } from '../schema';
import { answered, CASE, contactKey, type Endpoint, salt, seen } from './endpoint';

/**
 * The header for a segment tag, by which a sender recognises its own segments when it resumes an
 * upload. The server stores the tag without interpreting it.
 */
export const TAG_HEADER = 'Handback-Tag';

const DELIVERY = `${CASE}/deliveries/{delivery}` as const;

export const DELIVERY_ENDPOINTS = {
  openDelivery: {
    summary: 'Announce an upload of so many bytes of plaintext',
    method: 'POST',
    path: `${CASE}/deliveries`,
    caller: 'uploader',
    body: z.object({ bytes: count, segmentBytes, seen }),
    response: z.object({ delivery: id }),
  },
  readUpload: {
    summary: 'The segments that have arrived, so that an upload can go on from there',
    method: 'GET',
    path: `${DELIVERY}/upload`,
    caller: 'uploader',
    response: z.object({
      segments: z.array(z.object({ index: count, hash: digest, tag: digest.optional() })),
      /**
       * The commitment to the delivery's manifest. It is present once the delivery is committed.
       */
      committed: digest.optional(),
    }),
  },
  putSegment: {
    summary: `Store or replace one encrypted segment. A ${TAG_HEADER} of 64 hex digits is kept with it`,
    method: 'PUT',
    path: `${DELIVERY}/segments/{index}`,
    caller: 'uploader',
    body: 'binary',
  },
  putManifest: {
    summary: 'Store or replace the encrypted manifest',
    method: 'PUT',
    path: `${DELIVERY}/manifest`,
    caller: 'uploader',
    body: 'binary',
  },
  commitDelivery: {
    summary: 'Finish an upload and notify the person. Repeating the call gives the same event',
    method: 'POST',
    path: `${DELIVERY}/commit`,
    caller: 'uploader',
    body: z.object({
      contactKey,
      manifest: digest,
      ciphertext: digest,
      answererSalt: salt,
      seen,
    }),
    response: answered,
  },
  cancelDelivery: {
    summary: 'Discard an upload that was not committed',
    method: 'DELETE',
    path: `${DELIVERY}/upload`,
    caller: 'uploader',
  },
  putMessage: {
    summary:
      'Deliver one OpenPGP message, binary or armored, and notify the person. It takes an upload token and a Content-Length. Repeating the call gives the same event',
    method: 'PUT',
    path: `${CASE}/message`,
    caller: 'uploader',
    body: 'binary',
    digestOptional: true,
    response: z.object({ event: compactJws, sha256: digest, bytes: count }),
  },
  readSegment: {
    summary: 'One encrypted segment',
    method: 'GET',
    path: `${DELIVERY}/segments/{index}`,
    caller: 'owner',
    response: 'binary',
  },
  readManifest: {
    summary: 'The encrypted manifest',
    method: 'GET',
    path: `${DELIVERY}/manifest`,
    caller: 'owner',
    response: 'binary',
  },
  eraseDelivery: {
    summary: 'Delete the data of a delivery. Its event stays',
    method: 'DELETE',
    path: DELIVERY,
    caller: 'owner',
  },
} as const satisfies Record<string, Endpoint>;
