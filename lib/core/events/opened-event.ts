import { ensure } from '../errors';
import { type RecipientKey, verifySignature } from '../keys/case-key';
import { sha256 } from '../keys/hash';
import { answererOf, mayAnswer } from '../request/answerer';
import type { Statement } from '../request/statement';
import { decodeJson } from '../schema';
import { DAY } from '../time';
import { type ReceiverRecord, receiverRecord } from '../transfer/receiver';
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
  /** The company's part does not open, even with the right key. It counts as saying nothing. */
  readonly unreadable?: boolean;
}

export interface Parties {
  readonly statement: Statement;
  /** The person's key comes first. */
  readonly recipients: readonly [RecipientKey, ...RecipientKey[]];
}

/** Holds each opening against its event, and each message against whoever is said to have written it. */
export async function openEvent(
  event: Linked,
  openings: Openings,
  { statement, recipients }: Parties,
): Promise<OpenedEvent> {
  for (const [name, opening] of listOpenings(openings))
    await ensureOpens(opening, commitmentsOf(event)[name] ?? '');

  const opened = openings['answerer.json'];
  const answerer = opened && decodeJson(answererRecord, opened.content, 'part-mismatch');
  ensure(!answerer || mayAnswer(answererOf(statement), answerer.address), 'answerer-wrong');

  const named = openings['receiver.json'];
  const receiver = named && decodeJson(receiverRecord, named.content, 'part-mismatch');
  if (receiver && event.type === 'delivered')
    ensure(receiver.fingerprint === statement.receiver?.fingerprint, 'receiver-wrong');

  const json = openings['message.json']?.content;
  if (!json) return { event, openings, answerer, receiver };
  const message = readMessage(json);
  ensure(message.case === event.case && message.type === event.type, 'message-foreign');
  ensure(event.type === 'noted' || !message.account, 'message-foreign');
  const answer = event.type === 'account-confirmed' ? event.facts.answer : undefined;
  ensure(message.answer === answer, 'message-foreign');
  const manifest = event.type === 'forwarded' ? event.parts['manifest.json'] : undefined;
  ensure(message.transfer?.manifest === manifest, 'message-foreign');
  ensure(!receiver || message.transfer?.receiver === receiver.fingerprint, 'receiver-wrong');
  if (commitmentsOf(event)['message.sig']) {
    await ensureSigned(message, json, openings['message.sig']?.content, recipients[0], event);
  }
  const file = fileOf(openings);
  ensure(!file || sha256(file.content) === message.file?.sha256, 'message-forged');
  return { event, openings, message, answerer, receiver };
}

export const fileOf = (openings: Openings): Opening | undefined =>
  openings['file.eml'] ?? openings['file.pdf'];

export async function ensureSigned(
  message: Message,
  json: Opening['content'],
  signature: Opening['content'] | undefined,
  key: RecipientKey,
  recorded: Pick<CaseEvent, 'time'>,
  slack = DAY,
): Promise<void> {
  ensure(signature, 'message-forged');
  await verifySignature(key, json, signature);
  ensure(
    Math.abs(Date.parse(message.time ?? '') - Date.parse(recorded.time)) <= slack,
    'message-stale',
  );
}
