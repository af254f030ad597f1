import * as z from 'zod';
import { address, digest, instant } from '../schema';

/** `smtp.json`: one attempt to hand a mail to the operator's relay or the company's server, as the instance saw it. */
export const smtpRecord = z.object({
  v: z.literal(1),
  /** The record's plain hash is stored for its stamp. Without this, the address could be guessed from it. */
  nonce: z.string(),
  time: instant,
  outcome: z.enum(['accepted', 'deferred', 'rejected']),
  /** The SHA-256 of the bytes sent. */
  mail: digest,
  from: z.string(),
  to: address,
  peer: z.object({
    role: z.enum(['relay', 'mx']),
    host: z.string(),
    ip: z.string().optional(),
    /** `verified`: the certificate is for that host, from an authority that the instance trusts. */
    tls: z
      .object({ protocol: z.string(), certificate: z.string(), verified: z.boolean().optional() })
      .optional(),
  }),
  /** The relay's last word or, if it never spoke, why not. */
  reply: z.string(),
  /** Commands (`C:`) and replies (`S:`), without the login and the mail itself. */
  transcript: z.array(z.string()),
  /** The DNS record that checks the mail's signature, as the instance's key gave it that day. */
  dkim: z.object({ name: z.string(), record: z.string() }),
});

export type SmtpRecord = z.infer<typeof smtpRecord>;

/** `answerer.json`: the mailbox whose code was entered before an answer. */
export const answererRecord = z.object({
  v: z.literal(1),
  address,
  confirmedAt: instant,
  /** The code was not entered for this answer, but led to a token with which it was given. */
  via: z.enum(['company-token', 'upload-token']).optional(),
});

export type AnswererRecord = z.infer<typeof answererRecord>;
