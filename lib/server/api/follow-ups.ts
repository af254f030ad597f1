import { ensure } from '@/lib/core/errors';
import { ensureSigned } from '@/lib/core/events/entry';
import { type CaseEvent, commitmentsOf, type EventContent } from '@/lib/core/events/event';
import { isFromCompany, isOneOf, LETTER_TYPES, readMessage } from '@/lib/core/events/message';
import { type SealedPart, sealForLink, sealPart } from '@/lib/core/events/part';
import { checkAnsweredBy } from '@/lib/core/identity/account-check';
import { answerLink, linkKeys, readLinkSecret } from '@/lib/core/keys/link';
import { tokenHash } from '@/lib/core/keys/token';
import { openLetter } from '@/lib/core/request/stored-letter';
import { verifyLetter } from '@/lib/core/request/verify';
import { HOUR, toInstant } from '@/lib/core/time';
import { mailboxOf, spend } from '../access/rate-limit';
import { appendEvent, forLink, history, keepPart, recorded } from '../cases/chain';
import type { Handler } from '../http/handler';
import { Messages } from '../mail/messages';
import { queueMail } from '../mail/outbox';
import type { Change } from '../store/store';

/** They keep a case within what a verifier will read, and the instance from being free storage. */
const MOST = { messages: 100, files: 8 };

/** Well inside the day that readers allow: one message that they refuse would close the company's page. */
const SLACK = 12 * HOUR;

function ensureRoom(events: readonly CaseEvent[], withFile = false): void {
  const parts = events.map(commitmentsOf);
  ensure(parts.filter((part) => part['message.sig']).length < MOST.messages, 'case-full');
  ensure(
    !withFile || parts.filter((part) => part['file.eml'] ?? part['file.pdf']).length < MOST.files,
    'too-many-note-files',
    { limit: MOST.files },
  );
}

/** To write a mail that an officer can act on, the server sees the request once more. */
export const writeToCompany: Handler<'writeToCompany'> = async (
  context,
  { record: { id, accessHash }, body },
) => {
  const secret = readLinkSecret(body.linkSecret);
  const link = linkKeys(secret);
  const sealedLetter = await context.store.part(id, 'letter');
  ensure(sealedLetter && tokenHash(link.accessToken) === accessHash, 'link-mismatch');
  const letter = await openLetter(link, id, sealedLetter);
  const { statement, bytes, recipients } = await verifyLetter(
    letter,
    context.keys.signer.publicKey,
  );

  const json = await sealPart(recipients, body.message, body.salt);
  const signature = await sealPart(recipients, body.signature, body.salt);
  if (await recorded(context, id, json.commitment)) return;

  const message = readMessage(body.message);
  const { type, text, answer = '' } = message;
  ensure(
    message.case === id && isOneOf(LETTER_TYPES, type) && !message.account && !message.file,
    'message-foreign',
  );
  ensure((type === 'account-confirmed') === Boolean(answer), 'message-foreign');
  ensure(text, 'text-missing');
  await ensureSigned(
    message,
    body.message,
    body.signature,
    recipients[0],
    { time: toInstant(context.now()) },
    SLACK,
  );

  const events = await history(context, id);
  ensure(
    events.some((event) => event.type === 'sent' || isFromCompany(event.type)),
    'not-sent',
  );
  ensure(
    events.every((event) => event.type !== 'withdrawn'),
    'case-withdrawn',
  );
  ensureRoom(events);
  if (answer) checkAnsweredBy(answer, events);
  const [from, to] = [mailboxOf(statement.person.email), mailboxOf(statement.answerer.address)];
  await spend(context, 'requests-from', from);
  await spend(context, 'requests-between', from, to);
  await spend(context, 'requests-to', to);

  const followUp = { type, text, json: body.message, signature: body.signature };
  const mail = new Messages(context.config).followUp(
    statement,
    answerLink(statement.origin, id, secret),
    letter,
    followUp,
  );
  const bothCopies = async (part: SealedPart): Promise<Change[]> => [
    keepPart(id, part),
    keepPart(id, { commitment: forLink(part.commitment), sealed: await sealForLink(link, part) }),
  ];
  const parts = { 'message.json': json.commitment, 'message.sig': signature.commitment };
  const content: EventContent =
    type === 'account-confirmed' ? { type, facts: { answer }, parts } : { type, facts: {}, parts };
  await appendEvent(context, id, content, async ({ seq }) => {
    // Again for this very place in the chain, since readers refuse a case with a code used twice.
    if (answer) checkAnsweredBy(answer, (await history(context, id)).slice(0, seq));
    return [
      ...(await bothCopies(json)),
      ...(await bothCopies(signature)),
      await queueMail(context, id, mail, { followUp: { statement: bytes, of: seq } }),
    ];
  });
};

export const addNote: Handler<'addNote'> = async (
  context,
  { record: { id }, body: { type, message, signature, file } },
) => {
  if (await recorded(context, id, message.commitment)) return;
  ensure(type === 'noted' || !file, 'request-invalid', {
    reason: 'file: only a note can have one',
  });
  ensureRoom(await history(context, id), file !== undefined);
  await spend(context, 'notes', id);

  const parts = {
    'message.json': message.commitment,
    'message.sig': signature.commitment,
    ...(file && { [file.name]: file.commitment }),
  };
  await appendEvent(context, id, { type, facts: {}, parts }, () =>
    [message, signature, ...(file ? [file] : [])].map((part) => keepPart(id, part)),
  );
};
