import { ensure } from '@/lib/core/errors';
import type { CaseEvent } from '@/lib/core/events/event';
import { isFromCompany } from '@/lib/core/events/types';
import { readRecipientKey } from '@/lib/core/keys/case-key';
import { messageKey, openAddress, openContact, partyKey } from '@/lib/core/keys/contact';
import { answerLink, type ContactKey, linkKeys, readLinkSecret } from '@/lib/core/keys/link';
import { tokenHash } from '@/lib/core/keys/token';
import { answererOf } from '@/lib/core/request/answerer';
import { openLetter } from '@/lib/core/request/stored-letter';
import { verifyLetter } from '@/lib/core/request/verify-letter';
import { ensureNotBlocked } from '../access/block-list';
import { admitMail } from '../access/quotas';
import { charges, use } from '../access/rate-limit';
import { appendEvent, holdsMessage } from '../cases/append-event';
import { history } from '../cases/history';
import { keepPart } from '../cases/parts';
import { checkMessage, ensureRoom } from '../cases/person-message';
import { MailTexts } from '../mail/mail-texts';
import { queueRecordedMail } from '../mail/outbox';
import type { Change } from '../store/store';
import type { Handler } from './handler';

/**
 * Whether the person sends this case's request themselves. The instance never compared such a
 * letter with its statement, and so must not mail it.
 */
const isSelfSent = ([first]: readonly CaseEvent[]): boolean =>
  first?.type === 'created' && first.facts.terms !== undefined;

/**
 * Records a message from the person, and mails it to the company with the letter. The call carries
 * the link secret, so the server sees the request again. It needs the request to write a mail that
 * the company's officer can act on.
 */
export const writeToCompany: Handler<'writeToCompany'> = async (
  context,
  { caseRow: { id, accessHash, sealedPerson }, body },
) => {
  ensure(!isSelfSent(await history(context, id)), 'channel-wrong');
  const secret = readLinkSecret(body.linkSecret);
  const link = linkKeys(secret);
  const sealedLetter = await context.store.part(id, 'letter');
  ensure(sealedLetter && tokenHash(link.accessToken) === accessHash, 'link-mismatch');
  const letter = await openLetter(link, id, sealedLetter);
  const { statement, bytes, recipients } = await verifyLetter(
    letter,
    context.keys.signer.publicKey,
  );

  const checked = await checkMessage(context, id, recipients, body);
  if (!checked) return;
  const admit = (events: readonly CaseEvent[]): Promise<Change[]> => {
    ensure(
      events.some((event) => event.type === 'sent' || isFromCompany(event.type)),
      'not-sent',
    );
    const [from, to] = [statement.person.email, answererOf(statement)];
    return admitMail(context, { kind: 'messages', from, to });
  };

  const followUp = {
    type: checked.type,
    text: checked.text,
    json: body.message,
    signature: body.signature,
  };
  const mail = (await MailTexts.in(context.config, statement.language)).followUp(
    statement,
    answerLink(statement.origin, id, secret),
    letter,
    followUp,
  );
  const { language } = await openContact(partyKey(link.contactKey, 'person'), sealedPerson);
  await checked.record(link.requestKey, admit, (of) =>
    queueRecordedMail(context, id, mail, link.contactKey, {
      followUp: { statement: bytes, of },
      language,
    }),
  );
};

/** Records a message to the company in a case that the person sends themselves. Mails nothing. */
export const recordMessage: Handler<'recordMessage'> = async (context, { caseRow, body }) => {
  ensure(isSelfSent(await history(context, caseRow.id)), 'channel-wrong');
  const contactKey = body.contactKey as ContactKey;
  // Opening the address also checks the contact key. If the message were sealed under a wrong key,
  // the company's page could not open it.
  await ensureNotBlocked(context, await openAddress(contactKey, 'person', caseRow.sealedPerson));
  const checked = await checkMessage(
    context,
    caseRow.id,
    [await readRecipientKey(caseRow.publicKey)],
    body,
  );
  await checked?.record(messageKey(contactKey), () => charges(context, use('notes', caseRow.id)));
};

export const addNote: Handler<'addNote'> = async (
  context,
  { caseRow: { id }, body: { type, message, signature, file } },
) => {
  ensure(type === 'noted' || !file, 'request-invalid', {
    reason: 'file: only a note can have one',
  });

  const parts = {
    'message.json': message.commitment,
    'message.sig': signature.commitment,
    ...(file && { [file.name]: file.commitment }),
  };
  await appendEvent(context, id, {
    content: { type, facts: {}, parts },
    repeats: holdsMessage(message.commitment),
    guard(events) {
      ensureRoom(events, file !== undefined);
      return charges(context, use('notes', id));
    },
    alongside: () =>
      [message, signature, ...(file ? [file] : [])].map((part) => keepPart(id, part)),
  });
};
