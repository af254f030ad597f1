import { ensure } from '../errors';
import { type RecipientKey, verifySignature } from '../keys/case-key';
import { sha256 } from '../keys/hash';
import { answererOf, mayAnswer } from '../request/answerer';
import type { Statement } from '../request/statement';
import { decodeJson } from '../schema';
import { DAY } from '../time';
import { type ReceiverRecord, receiverRecord } from '../transfer/receiver';
import { readAuthentic } from '../unknown-content';
import type { Linked } from './chain';
import { type CaseEvent, commitmentsOf } from './event';
import { type Message, readMessage } from './message';
import { ensureOpens, listOpenings, type Opening, type Openings } from './part';
import { type AnswererRecord, answererRecord } from './records';

/** An event with as much of its content as its reader can open. */
export interface OpenedEvent {
  readonly event: Linked;
  readonly openings: Openings;
  readonly message?: Message;
  readonly answerer?: AnswererRecord;
  readonly receiver?: ReceiverRecord;
  /**
   * The company's message could not be read, even with the right key. It counts as an empty text.
   */
  readonly unreadable?: boolean;
}

export interface Parties {
  readonly statement: Statement;
  /** The person's key comes first. */
  readonly recipients: readonly [RecipientKey, ...RecipientKey[]];
}

/**
 * Checks each opening against the event's commitment, and each of the person's messages against the
 * case key. Only then does it read the parts, and throws `unsupported` if one has unknown content.
 */
export async function openEvent(
  event: Linked,
  openings: Openings,
  { statement, recipients }: Parties,
): Promise<OpenedEvent> {
  await ensureAuthentic(event.parts, openings, recipients[0]);
  const { answerer, receiver, message } = readAuthentic(() => readParts(openings));

  ensure(!answerer || mayAnswer(answererOf(statement), answerer.address), 'answerer-wrong');
  if (receiver && event.type === 'delivered')
    ensure(receiver.fingerprint === statement.receiver?.fingerprint, 'receiver-wrong');
  if (!message) return { event, openings, answerer, receiver };

  ensureBelongsTo(message, event);
  ensure(!receiver || message.transfer?.receiver === receiver.fingerprint, 'receiver-wrong');
  if (commitmentsOf(event)['message.sig']) ensureWrittenAround(message, event.time);
  const file = fileOf(openings);
  ensure(!file || sha256(file.content) === message.file?.sha256, 'message-forged');
  return { event, openings, message, answerer, receiver };
}

/**
 * Checks each opening against its commitment, and a signed message against the case key. This needs
 * no knowledge of the parts' content, or of the event's type.
 */
export async function ensureAuthentic(
  commitments: Readonly<Record<string, unknown>>,
  openings: Openings,
  caseKey: RecipientKey,
): Promise<void> {
  for (const [name, opening] of listOpenings(openings)) {
    const commitment = commitments[name];
    ensure(typeof commitment === 'string', 'part-mismatch');
    await ensureOpens(opening, commitment);
  }
  const { 'message.json': message, 'message.sig': signature } = openings;
  if (!message || !commitments['message.sig']) return;
  ensure(signature, 'message-forged');
  await verifySignature(caseKey, message.content, signature.content);
}

/**
 * Checks that a message was written for this event, and has no field that is foreign to the event's
 * type.
 */
export function ensureBelongsTo(message: Message, event: CaseEvent): void {
  ensure(message.case === event.case && message.type === event.type, 'message-foreign');
  ensure(event.type === 'noted' || !message.account, 'message-foreign');
  const answer = event.type === 'account-confirmed' ? event.facts.answer : undefined;
  ensure(message.answer === answer, 'message-foreign');
  const manifest = event.type === 'forwarded' ? event.parts['manifest.json'] : undefined;
  ensure(message.transfer?.manifest === manifest, 'message-foreign');
}

function readParts(openings: Openings): Pick<OpenedEvent, 'answerer' | 'receiver' | 'message'> {
  const {
    'answerer.json': answerer,
    'receiver.json': receiver,
    'message.json': message,
  } = openings;
  return {
    answerer: answerer && decodeJson(answererRecord, answerer.content, 'part-mismatch'),
    receiver: receiver && decodeJson(receiverRecord, receiver.content, 'part-mismatch'),
    message: message && readMessage(message.content),
  };
}

export const fileOf = (openings: Openings): Opening | undefined =>
  openings['file.eml'] ?? openings['file.pdf'];

/**
 * Checks that the date which the person signed is within `slack` of `time`, so that no old message
 * can be replayed.
 */
export function ensureWrittenAround(message: Message, time: string, slack = DAY): void {
  ensure(Math.abs(Date.parse(message.time ?? '') - Date.parse(time)) <= slack, 'message-stale');
}
