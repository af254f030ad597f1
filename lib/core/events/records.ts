import * as z from 'zod';
import { address, digest, instant } from '../schema';

/**
 * `smtp.json`: one attempt to hand a mail to the operator's relay or the company's server, as the
 * instance saw it.
 */
export const smtpRecord = z.object({
  v: z.literal(1),
  /**
   * A random value. The record's unsalted hash is stored for its stamp, and without this value the
   * hash would let someone confirm a guess at the address.
   */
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
    /**
     * `verified` means that the certificate is for that host, and from an authority that the
     * instance trusts.
     */
    tls: z
      .object({ protocol: z.string(), certificate: z.string(), verified: z.boolean().optional() })
      .optional(),
  }),
  /** The mail server's last reply or, if it never replied, the reason why not. */
  reply: z.string(),
  /** Commands (`C:`) and replies (`S:`), without the login and the mail itself. */
  transcript: z.array(z.string()),
  /** The DKIM DNS record that verifies the mail's signature, for the instance's key of that day. */
  dkim: z.object({ name: z.string(), record: z.string() }),
});

export type SmtpRecord = z.infer<typeof smtpRecord>;

/** `answerer.json`: the mailbox whose code was entered before an answer. */
export const answererRecord = z.object({
  v: z.literal(1),
  address,
  confirmedAt: instant,
  /**
   * The kind of token with which the answer was given, if any. In that case the code was entered to
   * get the token, and not for this answer.
   */
  via: z.enum(['company-token', 'upload-token']).optional(),
});

export type AnswererRecord = z.infer<typeof answererRecord>;
