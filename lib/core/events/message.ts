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
import { traitsOf, typesWithRole } from './types';

export const MAX_TEXT_LENGTH = 4000;
/** This fits the longest text, even if each character takes three bytes. */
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

const noteDetails = z.discriminatedUnion('what', [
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

/**
 * The part `message.json`. It names its case and type, so that it cannot be reused in another
 * event.
 */
export const messageSchema = z.strictObject({
  v: z.literal(1),
  case: id,
  type: z.enum(typesWithRole('answer', 'to-company', 'note', 'forward')),
  text: z.string().max(MAX_TEXT_LENGTH),
  /**
   * The person's messages include their time in what is signed, so that none can be replayed later.
   */
  time: instant.optional(),
  /** What a note says happened. Despite its name, it is unrelated to an account check. */
  account: noteDetails.optional(),
  /** The answer that is derived from the code of an account check. */
  answer: digest.optional(),
  /** A forward's message names the receiver's key and the commitment to the manifest. */
  transfer: z.strictObject({ receiver: keyFingerprint, manifest: digest }).optional(),
  file: z.strictObject({ name: line(255), sha256: digest }).optional(),
  /** The instance's attestation of the DKIM key that verifies the signature of `file`. */
  dkim: compactJws.optional(),
});

export type Message = z.infer<typeof messageSchema>;
export type NoteDetails = z.infer<typeof noteDetails>;

export function newMessage(content: Omit<Message, 'v'>): Message {
  const text = cleanText(content.text);
  ensure(text || !traitsOf(content.type).needsText, 'text-missing');
  ensure(text.length <= MAX_TEXT_LENGTH, 'text-too-long', {
    limit: MAX_TEXT_LENGTH,
    found: text.length,
  });
  return { v: 1, ...content, text };
}

/**
 * Parses a `message.json`, and cleans its text again. The sender may not have cleaned it, and the
 * server cannot check a message that it cannot read.
 */
export function readMessage(json: Uint8Array): Message {
  ensure(json.length <= MAX_MESSAGE_BYTES, 'message-invalid', { reason: 'too long' });
  const message = decodeJson(messageSchema, json, 'message-invalid');
  return { ...message, text: cleanText(message.text) };
}
