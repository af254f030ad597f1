import type { Bytes } from '@/lib/core/bytes';
import { newMessage, type NoteDetails } from '@/lib/core/events/message';
import { partForFile } from '@/lib/core/events/own-file';
import { newSalt, sealPart, withoutOpening } from '@/lib/core/events/part';
import { hasRole, type NoteType, type ToCompanyType } from '@/lib/core/events/types';
import { answerTo, checkAnsweredBy, readAccountCode } from '@/lib/core/identity/account-check';
import { signWith } from '@/lib/core/keys/case-key';
import { sha256 } from '@/lib/core/keys/hash';
import { linkKeys } from '@/lib/core/keys/link';
import { aboutCase } from '@/lib/core/log/entry';
import type { Signing } from '@/lib/core/mail/signed-by';
import { accountConfirmationText } from '@/lib/core/request/follow-ups';
import { encodeReadableJson } from '@/lib/core/schema';
import { cleanLine } from '@/lib/core/text/line';
import type { Texts } from '@/lib/core/text/texts';
import type { CaseRecord } from '../../shared/case-record';
import { retrying } from '../../transport/retry';
import type { OwnCase } from './own-case';

export interface FollowUp {
  readonly type: ToCompanyType | NoteType;
  readonly text: string;
  /** What a note says happened. */
  readonly account?: NoteDetails;
  /** The answer to an account check, if this is its confirmation. */
  readonly answer?: string;
  readonly file?: {
    readonly name: string;
    readonly bytes: Bytes;
    /** The attested DKIM key, from `signingOf`. */
    readonly dkim?: string;
  };
}

/**
 * Checks a mail's DKIM signature locally. The instance does not see the mail, and is asked only for
 * the signer's key.
 */
export async function signingOf(own: OwnCase, mail: Bytes): Promise<Signing> {
  const { api } = own.vault;
  const { findSigning } = await import('@/lib/core/mail/signed-by');
  const lookUp = async (name: string): Promise<string | undefined> =>
    (await api.call('attestDkimKey', { ...own.owner, body: { name } })).key;
  return findSigning(mail, lookUp, (await api.call('describeInstance', {})).key);
}

/**
 * Signs a message or note that the person adds to a case, and returns a function that sends it.
 * That function is safe to call again after a failure. The server sees the plaintext only of
 * messages to the company.
 */
export async function prepareFollowUp(
  own: OwnCase,
  { type, text, account, answer, file }: FollowUp,
): Promise<() => Promise<void>> {
  const { api } = own.vault;
  const { time } = await api.call('describeInstance', {});
  const key = await own.key();
  const seal = async (content: Bytes) => withoutOpening(await sealPart([key.toPublic()], content));
  const filePart = file && { name: partForFile(file.bytes), ...(await seal(file.bytes)) };
  const described = file && {
    name: cleanLine(cleanLine(file.name).slice(0, 255)) || 'file',
    sha256: sha256(file.bytes),
  };
  const message = encodeReadableJson(
    newMessage({
      case: own.entry.id,
      type,
      time,
      text,
      account,
      answer,
      file: described,
      dkim: file?.dkim,
    }),
  );
  const signature = await signWith(key, message, new Date(time));

  if (hasRole(type, 'to-company')) {
    const { linkSecret } = own.entry;
    const signed = { message, signature, salt: newSalt() };
    const { contactKey } = linkKeys(linkSecret);
    const logged = {
      ...aboutCase(own.statement),
      type: 'message',
      document: sha256(message),
    } as const;
    return () =>
      own.vault.loggingFailure(logged, () =>
        retrying(() =>
          own.statement.channel
            ? api.call('recordMessage', { ...own.owner, body: { ...signed, contactKey } })
            : api.call('writeToCompany', { ...own.owner, body: { ...signed, linkSecret } }),
        ),
      );
  }
  const body = {
    type,
    message: await seal(message),
    signature: await seal(signature),
    file: filePart,
  };
  return () => retrying(() => api.call('addNote', { ...own.owner, body }));
}

/**
 * Turns a typed account code into a confirmation. It throws for a wrong code, before anything is
 * signed or sent.
 */
export function accountConfirmation(
  own: OwnCase,
  { chain }: CaseRecord,
  typed: string,
  texts?: Texts,
): FollowUp {
  const answer = answerTo(readAccountCode(typed), own.hashed.hash);
  checkAnsweredBy(answer, chain.events);
  return { type: 'account-confirmed', text: accountConfirmationText(texts), answer };
}
