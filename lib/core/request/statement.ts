import * as z from 'zod';
import type { Bytes } from '../bytes';
import { ensure } from '../errors';
import type { RecipientKey } from '../keys/case-key';
import { sha256 } from '../keys/hash';
import * as field from '../schema';
import { urlOf } from '../text/url';
import { keyOf, receiverSchema } from '../transfer/receiver';
import { CATEGORIES, FORMATS, LIMITS } from './terms';

export const STATEMENT_FILE = 'statement.json';

const MAX_BYTES = 16 * 1024;

const postalAddress = z.array(field.line(LIMITS.addressLine)).max(LIMITS.addressLines);
const origin = z.string().refine((text) => urlOf(text)?.origin === text);

/** Strict throughout: a reader must not accept a signed field that it would not show. */
const statementSchema = z.strictObject({
  v: z.literal(1),
  template: z.literal('request-1'),
  case: field.id,
  origin,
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
  /** How the requester means to send it themselves. With none, the instance mails it. */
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
    /** None means all data. */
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
  /** Article 20(2): the company is asked to encrypt its delivery to this one too. */
  receiver: receiverSchema.optional(),
  /** The COSE public key of the passkey that approves the request. */
  passkey: z.strictObject({ publicKey: field.base64Url(1024) }).optional(),
  /** The SHA-256 of the certificate that signs the letter. */
  certificate: field.digest,
  link: field.digest,
  supersedes: field.id.optional(),
  /** The same request, as it was first made on another instance. That one stands, with its deadline. */
  follows: z
    .strictObject({
      case: field.id,
      origin: z.url({ protocol: /^https?$/ }).max(300),
      day: field.day,
    })
    .optional(),
  salt: field.base64Url(43),
});

export type Statement = z.infer<typeof statementSchema>;

/** What the person decides. The rest of a statement is keys and circumstances. */
export type RequestContent = Pick<
  Statement,
  | 'controller'
  | 'answerer'
  | 'person'
  | 'identifiers'
  | 'scope'
  | 'formats'
  | 'supersedes'
  | 'follows'
  | 'channel'
  | 'receiver'
> &
  Partial<Pick<Statement, 'language'>>;

/** A statement beside the exact bytes that were hashed. It is never serialised a second time. */
export interface HashedStatement {
  readonly statement: Statement;
  readonly bytes: Bytes;
  readonly hash: string;
}

export const writeStatement = (statement: Statement): HashedStatement =>
  readStatement(field.encodeReadableJson(statement));

export function readStatement(bytes: Bytes): HashedStatement {
  ensure(bytes.length <= MAX_BYTES, 'statement-invalid', { reason: `over ${MAX_BYTES} bytes` });
  const statement = field.decodeJson(statementSchema, bytes, 'statement-invalid');
  const mailed = !statement.channel || statement.channel.kind === 'mailbox';
  ensure(!mailed || statement.answerer.kind === 'address', 'statement-invalid', {
    reason: 'answerer: a mail needs an address',
  });
  return { statement, bytes, hash: sha256(bytes) };
}

/** The key to which all of a case is encrypted. A receiver's is used for deliveries alone. */
export const recipientKeys = async ({
  recipients: [person],
}: Statement): Promise<[RecipientKey]> => [await keyOf(person)];
