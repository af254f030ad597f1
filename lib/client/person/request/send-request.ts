import type { BodyOf } from '@/lib/core/api/endpoints';
import {
  type Bytes,
  fromBase64Url,
  fromUtf8,
  randomBytes,
  toBase64Url,
  utf8,
} from '@/lib/core/bytes';
import { isHandbackError } from '@/lib/core/errors';
import { approvalChallenge, type PasskeyAssertion } from '@/lib/core/identity/passkey';
import type { Proofs } from '@/lib/core/identity/proofs';
import { exportCaseKey, newCaseKey, publicKeyBytes } from '@/lib/core/keys/case-key';
import { sha256 } from '@/lib/core/keys/hash';
import type { InstanceKey } from '@/lib/core/keys/instance-key';
import { linkKeys, newLinkSecret, readLinkSecret } from '@/lib/core/keys/link';
import { newId } from '@/lib/core/keys/printed-code';
import { newOwnerToken, tokenHash } from '@/lib/core/keys/token';
import { aboutCase, append, type NewEntry } from '@/lib/core/log/entry';
import type { FontSource } from '@/lib/core/pdf/font-files';
import { type LetterKey, newLetterKey, signSlot } from '@/lib/core/pdf/pades';
import { fillSlot } from '@/lib/core/pdf/signature-slot';
import { termsOf } from '@/lib/core/request/case-terms';
import { renderLetter } from '@/lib/core/request/letter';
import { readStatement, type RequestContent, writeStatement } from '@/lib/core/request/statement';
import { sealLetter } from '@/lib/core/request/stored-letter';
import { NEWEST_TEMPLATE } from '@/lib/core/request/templates/table';
import { verifyRequest } from '@/lib/core/request/verify-letter';
import type { Language } from '@/lib/core/text/language';
import type { VaultCase } from '@/lib/core/vault/document';
import { routeTo } from '../../shared/offer';
import type { Api, MailboxTicket } from '../../transport/api';
import { retrying } from '../../transport/retry';
import type { Vault } from '../vault/vault';

export interface Approver {
  readonly publicKey: string;
  approve(challenge: string): Promise<PasskeyAssertion>;
}

export interface SigningTools {
  readonly ticket: MailboxTicket;
  readonly fonts: FontSource;
  readonly passkey?: Approver;
}

export interface SignedRequest {
  readonly content: RequestContent;
  /** The case's entry, which stays in the vault. */
  readonly entry: VaultCase;
  /** The body of the call that submits the request to the server. */
  readonly submission: BodyOf<'createCase'>;
}

/**
 * A request without its letter. The letter is rendered later, because each further proof changes
 * it.
 */
export interface BegunRequest {
  readonly entry: VaultCase;
  readonly proofs: Proofs;
  readonly letterKey: LetterKey;
}

/** Makes the keys, the statement and its first proofs. The server learns only a hash. */
export async function beginRequest(
  api: Api,
  content: RequestContent,
  { ticket, passkey }: Omit<SigningTools, 'fonts'>,
): Promise<BegunRequest> {
  const instance = await api.call('describeInstance', {});
  const now = new Date(instance.time);
  const id = newId();
  const linkSecret = newLinkSecret();
  const ownerToken = newOwnerToken();
  const caseKey = await newCaseKey(now);
  const letterKey = await newLetterKey(id, now);

  const hashed = writeStatement({
    v: 1,
    template: NEWEST_TEMPLATE,
    case: id,
    origin: instance.origin,
    instanceKey: instance.fingerprint,
    practice: instance.practice,
    time: instance.time,
    ...content,
    language: content.language ?? 'en',
    recipients: [
      {
        role: 'person',
        fingerprint: caseKey.getFingerprint(),
        key: toBase64Url(publicKeyBytes(caseKey)),
      },
    ],
    passkey: passkey && { publicKey: passkey.publicKey },
    certificate: sha256(letterKey.certificate),
    link: linkKeys(linkSecret).commitment,
    salt: toBase64Url(randomBytes(32)),
  });
  const { attestation } = await api.call('attestMailbox', {
    token: ticket,
    body: { statement: hashed.hash },
  });
  const proofs: Proofs = {
    v: 1,
    mailbox: attestation,
    passkey: await passkey?.approve(approvalChallenge(hashed.hash)),
  };

  const entry = {
    id,
    statement: fromUtf8(hashed.bytes),
    caseKey: exportCaseKey(caseKey),
    linkSecret,
    ownerToken,
  };
  return { entry, proofs, letterKey };
}

/**
 * Checks the proofs as the server and the company will, and renders the letter without its
 * signature.
 */
export async function unsignedLetter(
  { entry, proofs }: Omit<BegunRequest, 'letterKey'>,
  key: InstanceKey,
  fonts: FontSource,
): Promise<Bytes> {
  const request = await verifyRequest(readStatement(utf8(entry.statement)), proofs, key);
  return renderLetter(request, entry.linkSecret, fonts);
}

export function withLetter(
  { entry, proofs }: Omit<BegunRequest, 'letterKey'>,
  letter: Bytes,
): SignedRequest {
  const { linkSecret, ownerToken } = entry;
  const statement = utf8(entry.statement);
  return {
    content: readStatement(statement).statement,
    entry,
    submission: { statement, proofs, linkSecret, letter, ownerTokenHash: tokenHash(ownerToken) },
  };
}

/** Begins and signs a request in one step, for when the person adds no further proof. */
export async function signRequest(
  api: Api,
  content: RequestContent,
  tools: SigningTools,
): Promise<SignedRequest> {
  const begun = await beginRequest(api, content, tools);
  const { key } = await api.call('describeInstance', {});
  const letter = await unsignedLetter(begun, key, tools.fonts);
  return withLetter(begun, fillSlot(letter, await signSlot(letter, begun.letterKey)));
}

/**
 * Stores the case in the vault, and then submits it. The order matters, because a company must
 * never encrypt to a key that is lost. This is safe to repeat.
 */
export async function sendRequest(
  vault: Vault,
  { content, entry, submission }: SignedRequest,
  /** The language of the mails to the person. */
  language: Language = 'en',
): Promise<void> {
  const { categories, access } = content.scope;
  const logged: NewEntry = {
    ...aboutCase(readStatement(submission.statement).statement),
    type: 'request',
    asked: [...(categories.length > 0 ? categories : ['all']), ...(access ? ['access'] : [])],
    document: sha256(submission.letter),
  };
  await vault.update((document, time) => {
    const known = document.cases.find(({ id }) => id === entry.id);
    if (known) {
      // A retry can carry other proofs, and so have a different letter.
      Object.assign(known, { idToken: entry.idToken });
      for (const first of document.log)
        if (first.id === `${entry.id}.0`) first.document = logged.document;
      return;
    }
    document.cases.push(entry);
    for (const earlier of document.cases)
      if (earlier.id === content.supersedes) earlier.replacedBy = entry.id;
    // If this letter has no postal address, keep the one that the profile already has.
    const { postalAddress } =
      content.person.postalAddress.length > 0
        ? content.person
        : (document.profile ?? content.person);
    document.profile = { ...document.profile, ...content.person, postalAddress };
    append(document.log, [{ ...logged, id: `${entry.id}.0` }], time);
  });
  const route =
    content.receiver && (await routeTo(content.receiver, submission.statement, submission.proofs));
  const registration = content.channel && {
    ...(await registrationOf(submission, language)),
    route,
  };
  await vault.loggingFailure(logged, () =>
    retrying(() =>
      registration
        ? vault.api.call('registerCase', { body: registration })
        : vault.api.call('createCase', { body: { ...submission, route, language } }),
    ),
  );
}

/**
 * Builds the registration of a request that the person sends themselves. The server can read
 * neither the statement, the letter nor the link's secret from it.
 */
async function registrationOf(
  { statement: bytes, proofs, letter, linkSecret, ownerTokenHash }: SignedRequest['submission'],
  language: Language,
): Promise<BodyOf<'registerCase'>> {
  const { statement } = readStatement(bytes);
  const link = linkKeys(readLinkSecret(linkSecret));
  const { answerer, salt } = termsOf(statement);
  return {
    case: statement.case,
    mailbox: proofs.mailbox ?? '',
    answerer,
    salt,
    publicKey: fromBase64Url(statement.recipients[0].key),
    letterHash: sha256(letter),
    sealedLetter: await sealLetter(link, statement.case, letter),
    contactKey: link.contactKey,
    accessTokenHash: tokenHash(link.accessToken),
    ownerTokenHash,
    languages: { person: language, answerer: statement.language },
  };
}

export async function wasSent(vault: Vault, caseId: string): Promise<boolean> {
  const token = vault.document.cases.find(({ id }) => id === caseId)?.ownerToken;
  if (!token) return false;
  return vault.api.call('readCase', { case: caseId, token }).then(Boolean, (error: unknown) => {
    if (!isHandbackError(error, 'case-unknown', 'case-deleted')) throw error;
    return false;
  });
}
