import * as z from 'zod';
import { MAX_MESSAGE_BYTES } from '../events/message';
import { address, compactJws, digest, domain, id, language } from '../schema';
import { atMost, CASE, contactKey, type Endpoint, salt } from './endpoint';
import { route } from './transfer-endpoints';

export const dkimName = z
  .string()
  .max(253)
  .regex(/^([\w-]{1,63}\.)+_domainkey(\.[a-z0-9-]{1,63}){2,}$/);

/**
 * The endpoints for requests that the person sends themselves, and for mail that they add to a case
 * as evidence.
 */
export const CHANNEL_ENDPOINTS = {
  registerCase: {
    summary:
      'Open a case for a letter that the instance neither sees nor mails. Repeating the call changes nothing',
    method: 'POST',
    path: '/registrations',
    caller: 'anyone',
    body: z.object({
      case: id,
      /** The mailbox attestation, which holds the person's address and the statement's hash. */
      mailbox: compactJws,
      answerer: z.union([
        address,
        z
          .string()
          .refine((text) => text.startsWith('@') && domain.safeParse(text.slice(1)).success),
      ]),
      salt,
      publicKey: atMost(1536),
      letterHash: digest,
      sealedLetter: atMost(2_200_000),
      contactKey,
      accessTokenHash: digest,
      ownerTokenHash: digest,
      route: route.optional(),
      languages: z.object({ person: language, answerer: language }),
    }),
    maxBodyBytes: 3 * 1024 * 1024,
  },
  recordMessage: {
    summary:
      'In such a case, record a signed message to the company, and mail nothing. Repeating the call changes nothing',
    method: 'POST',
    path: `${CASE}/own-messages`,
    caller: 'owner',
    body: z.object({
      contactKey,
      message: atMost(MAX_MESSAGE_BYTES),
      signature: atMost(1024),
      salt,
    }),
    maxBodyBytes: 2 * MAX_MESSAGE_BYTES,
  },
  attestDkimKey: {
    summary: 'Look up a DKIM key in DNS, and sign what was found',
    method: 'POST',
    path: `${CASE}/dkim-keys`,
    caller: 'owner',
    body: z.object({ name: dkimName }),
    response: z.object({ key: compactJws.optional() }),
  },
} as const satisfies Record<string, Endpoint>;
