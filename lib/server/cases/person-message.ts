import type { Bytes } from '@/lib/core/bytes';
import { ensure } from '@/lib/core/errors';
import { type CaseEvent, commitmentsOf, type EventContent } from '@/lib/core/events/event';
import { readMessage } from '@/lib/core/events/message';
import { ensureWrittenAround } from '@/lib/core/events/opened-event';
import { type SealedPart, sealForLink, sealPart } from '@/lib/core/events/part';
import { countingAs, hasRole, type ToCompanyType } from '@/lib/core/events/types';
import { checkAnsweredBy } from '@/lib/core/identity/account-check';
import { type RecipientKey, verifySignature } from '@/lib/core/keys/case-key';
import type { SealingKey } from '@/lib/core/keys/seal';
import { HOUR, toInstant } from '@/lib/core/time';
import type { Context } from '../context';
import type { Change } from '../store/store';
import { appendEvent, type Appending, holdsMessage } from './append-event';
import { history } from './history';
import { forLink, keepPart } from './parts';

/**
 * Limits for each case. They keep a case small enough for a verifier to read, and stop people from
 * using the instance as free storage.
 */
const MOST = { messages: 100, files: 8 };

/**
 * How far a message's date may be from the server's time. Readers allow a day, and this stays well
 * within that, because one message that they reject would make the company's page unusable.
 */
const SLACK = 12 * HOUR;

export function ensureRoom(events: readonly CaseEvent[], withFile = false): void {
  const parts = events.map(commitmentsOf);
  ensure(parts.filter((part) => part['message.sig']).length < MOST.messages, 'case-full');
  ensure(
    !withFile || parts.filter((part) => part['file.eml'] ?? part['file.pdf']).length < MOST.files,
    'too-many-note-files',
    { limit: MOST.files },
  );
}

export interface CheckedMessage {
  readonly type: ToCompanyType;
  readonly text: string;
  /**
   * Appends the message's event, and stores two copies of the message: one encrypted to the case
   * key, and one sealed under `linkKey` for whoever holds the link.
   */
  record(
    linkKey: SealingKey,
    admit: NonNullable<Appending['guard']>,
    alongside?: (seq: number) => Promise<Change>,
  ): Promise<unknown>;
}

/**
 * Checks a message from the person to the company. Returns undefined if the message is already
 * recorded.
 */
export async function checkMessage(
  context: Context,
  id: string,
  recipients: readonly [RecipientKey, ...RecipientKey[]],
  body: Readonly<Record<'message' | 'signature' | 'salt', Bytes>>,
): Promise<CheckedMessage | undefined> {
  const json = await sealPart(recipients, body.message, body.salt);
  const signature = await sealPart(recipients, body.signature, body.salt);
  const repeats = holdsMessage(json.commitment);
  // Detect a repeat before checking the date, which would fail if the call is repeated much later.
  if ((await history(context, id)).some(repeats)) return undefined;

  const message = readMessage(body.message);
  const { type, text, answer = '' } = message;
  ensure(
    message.case === id && hasRole(type, 'to-company') && !message.account && !message.file,
    'message-foreign',
  );
  ensure((type === 'account-confirmed') === Boolean(answer), 'message-foreign');
  ensure(text, 'text-missing');
  await verifySignature(recipients[0], body.message, body.signature);
  ensureWrittenAround(message, toInstant(context.now()), SLACK);

  const parts = { 'message.json': json.commitment, 'message.sig': signature.commitment };
  const content: EventContent =
    type === 'account-confirmed' ? { type, facts: { answer }, parts } : { type, facts: {}, parts };
  return {
    type,
    text,
    record(linkKey, admit, alongside) {
      const bothCopies = async (part: SealedPart): Promise<Change[]> => [
        keepPart(id, part),
        keepPart(id, {
          commitment: forLink(part.commitment),
          sealed: await sealForLink(linkKey, part),
        }),
      ];
      return appendEvent(context, id, {
        content,
        repeats,
        guard(events) {
          ensure(!events.some(countingAs('withdrawn')), 'case-withdrawn');
          ensureRoom(events);
          // Check the account code here, because readers reject a case in which one was used twice.
          if (answer) checkAnsweredBy(answer, events);
          return admit(events);
        },
        alongside: async ({ seq }) => [
          ...(await bothCopies(json)),
          ...(await bothCopies(signature)),
          ...(alongside ? [await alongside(seq)] : []),
        ],
      });
    },
  };
}
