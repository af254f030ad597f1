import * as z from 'zod';
import { ensure } from '../errors';
import {
  compactJws,
  count,
  day,
  decodeJson,
  digest,
  id,
  instant,
  keyFingerprint,
  line,
} from '../schema';
import { cleanText } from '../text/line';
import type { EventType } from './event';

/** What the company can say in place of delivering. */
export const ANSWER_TYPES = [
  'acknowledged',
  'extended',
  'asked',
  'account-asked',
  'asked-identity',
  'no-data',
  'refused',
  'answered-elsewhere',
  'obstacle',
] as const;
/** What the person has mailed to the company. */
export const LETTER_TYPES = ['replied', 'account-confirmed', 'reminded', 'withdrawn'] as const;
/** What the person keeps for the record. */
export const NOTE_TYPES = ['noted', 'settled'] as const;

export type AnswerType = (typeof ANSWER_TYPES)[number];
export type LetterType = (typeof LETTER_TYPES)[number];
export type NoteType = (typeof NOTE_TYPES)[number];

export const isOneOf = <T extends EventType>(types: readonly T[], type: string): type is T =>
  types.some((known) => known === type);

/** Only the holder of the company's mailbox can cause these. */
export const isFromCompany = (type: EventType): boolean =>
  type === 'delivered' || isOneOf(ANSWER_TYPES, type);

/** Whoever answers must have seen these: a colleague's answer, and what the person wrote, short of a reminder. */
export const bearsOnAnswer = (type: EventType): boolean =>
  isFromCompany(type) || (isOneOf(LETTER_TYPES, type) && type !== 'reminded');

export const MAX_TEXT_LENGTH = 4000;
/** Room for the longest text, in characters of three bytes. */
export const MAX_MESSAGE_BYTES = 16 * 1024;
export const MAX_FILE_BYTES = 5_000_000;

/** What the person can say happened outside the platform. */
export const HAPPENINGS = [
  'confirmed',
  'answered',
  'refused',
  'extended',
  'extended-unreasoned',
  'asked-identity',
  'identified',
  'fee',
  'other',
] as const;
export type Happening = (typeof HAPPENINGS)[number];

const account = z.discriminatedUnion('what', [
  z.strictObject({ what: z.enum(HAPPENINGS), day }),
  z.strictObject({
    what: z.literal('complaint'),
    day,
    authority: z.string().regex(/^[A-Z]{2}(-[A-Z]+)?$/),
  }),
  z.strictObject({
    what: z.literal('dispatched'),
    day,
    via: z.enum(['mailbox', 'webform', 'post']),
  }),
  /** Takes back the note or `settled` mark with that sequence number, which stays in the chain. */
  z.strictObject({ what: z.literal('retraction'), of: count }),
]);

/** `message.json`. It names its case and type, so that it cannot be passed off in another event. */
const messageSchema = z.strictObject({
  v: z.literal(1),
  case: id,
  type: z.enum([...ANSWER_TYPES, ...LETTER_TYPES, ...NOTE_TYPES, 'forwarded']),
  text: z.string().max(MAX_TEXT_LENGTH),
  /** The person's messages are dated under their signature, so that none can be recorded again later. */
  time: instant.optional(),
  account: account.optional(),
  /** To the code of an account check. */
  answer: digest.optional(),
  /** Of a forward: the receiver's key, and the commitment to the manifest. */
  transfer: z.strictObject({ receiver: keyFingerprint, manifest: digest }).optional(),
  file: z.strictObject({ name: line(255), sha256: digest }).optional(),
  /** The key under which that file's DKIM signature holds, as the instance attests it. */
  dkim: compactJws.optional(),
});

export type Message = z.infer<typeof messageSchema>;
export type NoteDetails = z.infer<typeof account>;

/** The law asks for reasons with these, and a question or a reply is nothing without its text. */
export const needsText = (type: Message['type']): boolean =>
  [
    'extended',
    'refused',
    'asked',
    'asked-identity',
    'account-asked',
    'answered-elsewhere',
    'obstacle',
    ...LETTER_TYPES,
  ].includes(type);

export function newMessage(content: Omit<Message, 'v'>): Message {
  const text = cleanText(content.text);
  ensure(text || !needsText(content.type), 'text-missing');
  ensure(text.length <= MAX_TEXT_LENGTH, 'text-too-long', {
    limit: MAX_TEXT_LENGTH,
    found: text.length,
  });
  return { v: 1, ...content, text };
}

/** The server cannot check what it cannot read, so the text is cleaned here and not trusted to be. */
export function readMessage(json: Uint8Array): Message {
  ensure(json.length <= MAX_MESSAGE_BYTES, 'message-invalid', { reason: 'too long' });
  const message = decodeJson(messageSchema, json, 'message-invalid');
  return { ...message, text: cleanText(message.text) };
}
