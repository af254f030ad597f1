import * as z from 'zod';
import type { LogType } from '../log/log-types';
import { count, digest, id } from '../schema';

/** What can have happened, as far as a case's stage and deadline are concerned. */
export type Effect =
  | 'nothing'
  | 'deferred'
  | 'sent'
  | 'bounced'
  | 'asked'
  | 'asked-identity'
  | 'extended'
  | 'replied'
  | 'reminded'
  | 'withdrawn'
  | 'settled'
  | Outcome;

/** The effects that answer a request. */
export const OUTCOMES = ['delivered', 'refused', 'no-data', 'answered-elsewhere'] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** All that the code needs to know about a type of event. */
interface Traits {
  /**
   * The oldest bundle version whose verifiers know this type. A new type has 2, because the
   * verifiers of version 1 would call it forged.
   */
  readonly since: 1 | 2;
  /**
   * Facts are stored and mailed in the clear, so they hold only sizes, ids and unguessable hashes.
   */
  readonly facts: z.ZodRawShape;
  /** The encrypted files that the event commits to, by name. Whatever a person wrote goes here. */
  readonly parts: z.ZodRawShape;
  /**
   * Who causes the event, and how. This decides which API call accepts it and which form offers it.
   */
  readonly role:
    /** The instance records something that it saw or did. */
    | 'system'
    /** The company uploads data. */
    | 'delivery'
    /** The company answers in words. */
    | 'answer'
    /** The person writes to the company. */
    | 'to-company'
    /** The person writes only for the evidence. The company sees only that an event exists. */
    | 'note'
    /** The person passes data to a receiver. */
    | 'forward'
    /** A receiver accepts or declines a transfer. */
    | 'decision';
  /** The event's effect on the case's stage and deadline. */
  readonly countsAs: Effect;
  /** Whether the event's message must have a text, such as the reasons that the law asks for. */
  readonly needsText: boolean;
  /** If true, the server refuses an answer from an officer who has not yet seen this event. */
  readonly bearsOnAnswer: boolean;
  /**
   * Whether one party sends something to another. The server refuses such an event while the case
   * is frozen, and while the chain holds an event that the server cannot read.
   */
  readonly betweenParties: boolean;
  /** The kind of entry that the event becomes in the person's log. */
  readonly logAs: LogType;
  /** The log shows the event as a transaction that failed. */
  readonly logAsFailure: boolean;
}

/**
 * What a report says about a mail. The first four are actions of RFC 3464. `forward-failed` is a
 * failure at an address that the mail was forwarded to, and `other` is any other mail.
 */
export const MAIL_ACTIONS = [
  'delivered',
  'relayed',
  'delayed',
  'failed',
  'forward-failed',
  'other',
] as const;
export type MailAction = (typeof MAIL_ACTIONS)[number];

/**
 * This fact is present if the company's own mail server took a mail, rather than the operator's
 * relay.
 */
const direct = z.literal(true).optional();
const dataFacts = { delivery: id, bytes: count, segments: count, ciphertext: digest };
const mailParts = { 'mail.eml': digest, 'smtp.json': digest };
const signedParts = { 'message.json': digest, 'message.sig': digest };

// The traits that the types of one role usually share. None sets `since` or `countsAs`, so the
// compiler asks for both in every entry.

const SYSTEM = {
  role: 'system',
  facts: {},
  parts: {},
  needsText: false,
  bearsOnAnswer: false,
  betweenParties: false,
  logAsFailure: false,
} as const;

const MAIL = { ...SYSTEM, parts: mailParts, logAs: 'mail' } as const;

const NOTE = { ...SYSTEM, role: 'note', parts: signedParts, logAs: 'other' } as const;

const TRANSFER = { ...SYSTEM, betweenParties: true, logAs: 'transfer' } as const;

const ANSWER = {
  role: 'answer',
  facts: {},
  parts: { 'message.json': digest, 'answerer.json': digest },
  needsText: true,
  bearsOnAnswer: true,
  betweenParties: true,
  logAs: 'answer',
  logAsFailure: false,
} as const;

const TO_COMPANY = { ...ANSWER, role: 'to-company', parts: signedParts, logAs: 'message' } as const;

/**
 * Every type of event. The schema, the API, the forms, the deadline and the log all read this
 * table. The company's form offers the answers in this order.
 */
export const EVENT_TYPES = {
  /**
   * The instance checked the proofs, and rendered the same letter itself. If `terms` is present,
   * the person sends the request, and the instance saw neither the proofs nor the letter.
   */
  created: {
    ...SYSTEM,
    since: 1,
    countsAs: 'nothing',
    facts: { letter: digest, terms: digest.optional() },
    logAs: 'other',
  },

  /** The first attempt to mail the request failed, and will be repeated. */
  deferred: { ...MAIL, since: 1, countsAs: 'deferred', parts: { 'smtp.json': digest } },
  /** A mail server took the request. */
  sent: { ...MAIL, since: 1, countsAs: 'sent', facts: { direct } },
  /** The request's mail was refused, or could not be handed over for days. */
  bounced: { ...MAIL, since: 1, countsAs: 'bounced', logAsFailure: true },
  /** A mail server took or refused the mail with the person's message of event `of`. */
  relayed: {
    ...MAIL,
    since: 1,
    countsAs: 'nothing',
    facts: { of: count, accepted: z.boolean(), direct },
  },
  /**
   * A mail arrived at the return path of the mail for event `of`. Anyone who saw the original mail
   * could have sent this one.
   */
  reported: {
    ...MAIL,
    since: 1,
    countsAs: 'nothing',
    facts: { of: count, action: z.enum(MAIL_ACTIONS) },
    parts: { 'report.eml': digest, 'dkim.jws': digest.optional() },
  },

  delivered: {
    ...ANSWER,
    role: 'delivery',
    since: 1,
    countsAs: 'delivered',
    facts: {
      ...dataFacts,
      /**
       * The SHA-256 of a delivery that came as one OpenPGP message. `bytes` is then its encrypted
       * size.
       */
      message: digest.optional(),
    },
    // If `receiver.json` is present, the delivery also went to a receiver's inbox.
    parts: { 'manifest.json': digest, 'answerer.json': digest, 'receiver.json': digest.optional() },
    needsText: false,
    logAs: 'delivery',
  },
  acknowledged: { ...ANSWER, since: 1, countsAs: 'nothing', needsText: false },
  extended: { ...ANSWER, since: 1, countsAs: 'extended' },
  asked: { ...ANSWER, since: 1, countsAs: 'asked' },
  /** The company starts an account check. `check` is the hash of the answer to its code. */
  'account-asked': { ...ANSWER, since: 1, countsAs: 'asked-identity', facts: { check: digest } },
  /** The company asks for proof of identity, under Article 12(6). */
  'asked-identity': { ...ANSWER, since: 1, countsAs: 'asked-identity' },
  'no-data': { ...ANSWER, since: 1, countsAs: 'no-data', needsText: false },
  refused: { ...ANSWER, since: 1, countsAs: 'refused', logAsFailure: true },
  'answered-elsewhere': { ...ANSWER, since: 1, countsAs: 'answered-elsewhere' },
  /**
   * The company says why it cannot transmit to the receiver (Article 20(2)). It still owes the
   * person their data.
   */
  obstacle: { ...ANSWER, since: 1, countsAs: 'nothing', logAsFailure: true },

  replied: { ...TO_COMPANY, since: 1, countsAs: 'replied' },
  /** The person entered the code of an account check. `answer` is derived from that code. */
  'account-confirmed': { ...TO_COMPANY, since: 1, countsAs: 'replied', facts: { answer: digest } },
  reminded: { ...TO_COMPANY, since: 1, countsAs: 'reminded', bearsOnAnswer: false },
  withdrawn: { ...TO_COMPANY, since: 1, countsAs: 'withdrawn' },

  /** A note counts as whatever its message says happened. */
  noted: {
    ...NOTE,
    since: 1,
    countsAs: 'nothing',
    parts: { ...signedParts, 'file.eml': digest.optional(), 'file.pdf': digest.optional() },
  },
  settled: { ...NOTE, since: 1, countsAs: 'settled' },

  forwarded: {
    ...TRANSFER,
    role: 'forward',
    since: 1,
    countsAs: 'nothing',
    facts: dataFacts,
    parts: { 'manifest.json': digest, ...signedParts, 'receiver.json': digest },
  },
  /** The receiver accepted or declined the transfer of event `of`. */
  decided: {
    ...TRANSFER,
    role: 'decision',
    since: 1,
    countsAs: 'nothing',
    facts: { of: count, accepted: z.boolean() },
    parts: { 'receiver.json': digest },
  },

  /** The person restricted processing (Article 18), which closes the link. */
  frozen: { ...SYSTEM, since: 1, countsAs: 'nothing', logAs: 'freeze' },
  thawed: { ...SYSTEM, since: 1, countsAs: 'nothing', logAs: 'freeze' },
  /** A delivery's ciphertext was removed. */
  erased: {
    ...SYSTEM,
    since: 1,
    countsAs: 'nothing',
    facts: { delivery: id, by: z.enum(['person', 'retention']) },
    logAs: 'deletion',
  },
} as const satisfies Record<string, Traits>;

export type EventType = keyof typeof EVENT_TYPES;

export type TypeWithRole<Role extends Traits['role']> = {
  [Type in EventType]: (typeof EVENT_TYPES)[Type]['role'] extends Role ? Type : never;
}[EventType];

export const traitsOf = (type: EventType): Traits => EVENT_TYPES[type];

export const hasRole = <Role extends Traits['role']>(
  type: EventType,
  ...roles: Role[]
): type is TypeWithRole<Role> => roles.some((role) => role === traitsOf(type).role);

export const typesWithRole = <Role extends Traits['role']>(
  ...roles: Role[]
): TypeWithRole<Role>[] =>
  (Object.keys(EVENT_TYPES) as EventType[]).filter((type) => hasRole(type, ...roles));

export type AnswerType = TypeWithRole<'answer'>;
export type ToCompanyType = TypeWithRole<'to-company'>;
export type NoteType = TypeWithRole<'note'>;

export const ANSWER_TYPES = typesWithRole('answer');

/** Only someone who can read the company's mailbox can cause these events. */
export const isFromCompany = (type: EventType): boolean => hasRole(type, 'delivery', 'answer');

export const isOutcome = (effect: string): effect is Outcome =>
  OUTCOMES.some((outcome) => outcome === effect);

/** Whether an event of this type answers the request. */
export const answersRequest = (type: EventType): boolean => isOutcome(traitsOf(type).countsAs);

/** Returns a test for the events that have this effect, whatever their type. */
export const countingAs =
  (effect: Effect) =>
  ({ type }: { readonly type: EventType }): boolean =>
    traitsOf(type).countsAs === effect;
