import * as z from 'zod';
import * as field from '../../../schema';
import { receiverSchema } from '../../../transfer/receiver';
import { CATEGORIES, FORMATS, LIMITS } from '../../terms';

const postalAddress = z.array(field.line(LIMITS.addressLine)).max(LIMITS.addressLines);

/**
 * Every object is strict, because a reader must not accept a signed field that it would not show.
 */
export const statementSchema = z.strictObject({
  v: z.literal(1),
  template: z.literal('request-1'),
  case: field.id,
  origin: field.origin,
  /** The fingerprint of the key that signs this case's attestations and events. */
  instanceKey: field.digest,
  practice: z.boolean(),
  time: field.instant,
  language: field.language,
  controller: z.strictObject({
    name: field.line(LIMITS.name),
    postalAddress,
    country: z
      .string()
      .regex(/^[A-Z]{2}$/)
      .optional(),
  }),
  /** Where the request is mailed, and who may answer it. The requester chooses it. */
  answerer: z.discriminatedUnion('kind', [
    z.strictObject({ kind: z.literal('address'), address: field.address }),
    z.strictObject({ kind: z.literal('domain'), domain: field.domain }),
  ]),
  /**
   * How the requester will send the request themselves. If this is absent, the instance mails it.
   */
  channel: z
    .discriminatedUnion('kind', [
      z.strictObject({ kind: z.enum(['mailbox', 'post']) }),
      z.strictObject({
        kind: z.literal('webform'),
        url: z.url({ protocol: /^https?$/ }).and(field.line(LIMITS.webform)),
      }),
    ])
    .optional(),
  person: z.strictObject({ name: field.line(LIMITS.name), email: field.address, postalAddress }),
  identifiers: z
    .array(
      z.strictObject({
        label: field.line(LIMITS.identifierLabel),
        value: field.line(LIMITS.identifierValue),
      }),
    )
    .max(LIMITS.identifiers),
  scope: z.strictObject({
    /** Article 20 is always invoked. This adds Article 15. */
    access: z.boolean(),
    /** An empty list means all data. */
    categories: z.array(z.enum(CATEGORIES)).max(CATEGORIES.length),
    details: field.line(LIMITS.details).optional(),
  }),
  formats: z.array(z.enum(FORMATS)).max(FORMATS.length),
  recipients: z.tuple([
    z.strictObject({
      role: z.literal('person'),
      fingerprint: field.keyFingerprint,
      key: field.base64Url(2048),
    }),
  ]),
  /** Under Article 20(2), the company is asked to encrypt its delivery to this receiver too. */
  receiver: receiverSchema.optional(),
  /** The COSE public key of the passkey that approves the request. */
  passkey: z.strictObject({ publicKey: field.base64Url(1024) }).optional(),
  /** The SHA-256 of the certificate that signs the letter. */
  certificate: field.digest,
  /** The commitment to the link's secret. */
  link: field.digest,
  supersedes: field.id.optional(),
  /**
   * Names the same request as first made on another instance. The first request's deadline still
   * holds.
   */
  follows: z
    .strictObject({
      case: field.id,
      origin: z.url({ protocol: /^https?$/ }).max(300),
      day: field.day,
    })
    .optional(),
  salt: field.base64Url(43),
});

export type Request1 = z.infer<typeof statementSchema>;
