import * as z from 'zod';
import type { SignedKind } from '../keys/instance-key';
import { count, digest, id, instant } from '../schema';

/**
 * An event is stored and mailed in the clear, so it names nobody. `facts` are sizes, ids and hashes
 * of unguessable files. Whatever a person wrote is a part: the event holds only its commitment.
 */
const kind = <Type extends string, Facts extends z.ZodRawShape, Parts extends z.ZodRawShape>(
  type: Type,
  facts: Facts,
  parts: Parts,
) =>
  z.strictObject({
    v: z.literal(1),
    case: id,
    seq: count,
    /** The hash of the event before. The first event holds the statement's hash. */
    prev: digest,
    time: instant,
    practice: z.boolean(),
    type: z.literal(type),
    facts: z.strictObject(facts),
    parts: z.strictObject(parts),
  });

/** RFC 3464's actions, then a failure at an address that the mail was forwarded to, and any other mail. */
export const MAIL_ACTIONS = [
  'delivered',
  'relayed',
  'delayed',
  'failed',
  'forward-failed',
  'other',
] as const;
export type MailAction = (typeof MAIL_ACTIONS)[number];

const direct = z.literal(true).optional();

const mailParts = { 'mail.eml': digest, 'smtp.json': digest };

const dataFacts = { delivery: id, bytes: count, segments: count, ciphertext: digest };

const answerParts = { 'message.json': digest, 'answerer.json': digest };
const signedParts = { 'message.json': digest, 'message.sig': digest };

const eventSchema = z.discriminatedUnion('type', [
  /** The instance checked the proofs and rendered the same letter. With `terms`, it saw neither. */
  kind('created', { letter: digest, terms: digest.optional() }, {}),
  /** The first attempt to mail the request failed for the time being. */
  kind('deferred', {}, { 'smtp.json': digest }),
  /** The operator's relay took the mail. That is not yet the company's own server, unless `direct`. */
  kind('sent', { direct }, mailParts),
  /** The mail was refused, or could not be handed over for days. */
  kind('bounced', {}, mailParts),
  /** Something came to the return path of the mail that carried event `of`. Anyone who saw that mail could have sent it. */
  kind(
    'reported',
    { of: count, action: z.enum(MAIL_ACTIONS) },
    { 'report.eml': digest, 'dkim.jws': digest.optional() },
  ),
  kind(
    'delivered',
    {
      ...dataFacts,
      /** The SHA-256 of a delivery that came as one message. `bytes` is then its encrypted size. */
      message: digest.optional(),
    },
    // With `receiver.json`, it went to a receiver's inbox too.
    { 'manifest.json': digest, 'answerer.json': digest, 'receiver.json': digest.optional() },
  ),
  /** The person passed some of what they were given to a receiver. */
  kind('forwarded', dataFacts, {
    'manifest.json': digest,
    ...signedParts,
    'receiver.json': digest,
  }),
  /** The receiver's answer to the transfer of event `of`. */
  kind('decided', { of: count, accepted: z.boolean() }, { 'receiver.json': digest }),

  // The company's other answers.
  kind('acknowledged', {}, answerParts),
  kind('extended', {}, answerParts),
  kind('refused', {}, answerParts),
  kind('no-data', {}, answerParts),
  kind('asked', {}, answerParts),
  /** A request for proof of identity, under Article 12(6). */
  kind('asked-identity', {}, answerParts),
  /** The same, by a code that the company sends to its customer. `check` commits to its answer. */
  kind('account-asked', { check: digest }, answerParts),
  kind('answered-elsewhere', {}, answerParts),
  /** Why it cannot transmit to the receiver (Article 20(2)). It still owes the person their data. */
  kind('obstacle', {}, answerParts),

  // What the person writes to the company, and then what the relay did with the mail of event `of`.
  kind('replied', {}, signedParts),
  kind('account-confirmed', { answer: digest }, signedParts),
  kind('reminded', {}, signedParts),
  kind('withdrawn', {}, signedParts),
  kind('relayed', { of: count, accepted: z.boolean(), direct }, mailParts),

  // What the person writes for the record alone. The company sees only that there is something.
  kind('settled', {}, signedParts),
  kind(
    'noted',
    {},
    { ...signedParts, 'file.eml': digest.optional(), 'file.pdf': digest.optional() },
  ),

  /** The person restricted processing (Article 18), which closes the link, or lifted that. */
  kind('frozen', {}, {}),
  kind('thawed', {}, {}),

  /** A delivery's ciphertext was removed. */
  kind('erased', { delivery: id, by: z.enum(['person', 'retention']) }, {}),
]);

export type CaseEvent = z.infer<typeof eventSchema>;
export type EventType = CaseEvent['type'];
export type EventOf<Type extends EventType> = Extract<CaseEvent, { type: Type }>;
type KeysOfEach<Union> = Union extends unknown ? keyof Union : never;
export type PartName = KeysOfEach<(typeof eventSchema.options)[number]['shape']['parts']['shape']>;

/** What happened, before it has a place in a chain. */
export type EventContent = {
  [Type in EventType]: Pick<EventOf<Type>, 'type' | 'facts' | 'parts'>;
}[EventType];

export const EVENT: SignedKind<typeof eventSchema> = {
  typ: 'handback-event+jws',
  schema: eventSchema,
  invalid: 'event-invalid',
};

export const commitmentsOf = (event: CaseEvent): Partial<Record<PartName, string>> => event.parts;

export const PART_NAMES = [
  ...new Set(eventSchema.options.flatMap(({ shape }) => Object.keys(shape.parts.shape))),
] as PartName[];
