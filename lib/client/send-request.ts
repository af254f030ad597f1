import type { BodyOf } from '@/lib/core/api/endpoints';
import { fromUtf8, randomBytes, toBase64Url } from '@/lib/core/bytes';
import { isHandbackError } from '@/lib/core/errors';
import { approvalChallenge, type PasskeyAssertion } from '@/lib/core/identity/passkey';
import type { Proofs } from '@/lib/core/identity/proofs';
import { exportCaseKey, newCaseKey, publicKeyBytes } from '@/lib/core/keys/case-key';
import { linkKeys, newLinkSecret } from '@/lib/core/keys/link';
import { newId } from '@/lib/core/keys/printed-code';
import { newOwnerToken, tokenHash } from '@/lib/core/keys/token';
import type { FontSource } from '@/lib/core/pdf/font-files';
import { newLetterKey, signPdf } from '@/lib/core/pdf/pades';
import { renderLetter } from '@/lib/core/request/letter';
import { type RequestContent, writeStatement } from '@/lib/core/request/statement';
import { verifyRequest } from '@/lib/core/request/verify';
import type { VaultCase } from '@/lib/core/vault/document';
import type { Api, MailboxTicket } from './api';
import { retrying } from './retry';
import type { Vault } from './vault';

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
  /** Stays in the vault. */
  readonly entry: VaultCase;
  /** Goes to the server. */
  readonly submission: BodyOf<'createCase'>;
}

/** Makes the keys, the statement, its proofs and the signed letter. The server learns only a hash. */
export async function signRequest(
  api: Api,
  content: RequestContent,
  { ticket, fonts, passkey }: SigningTools,
): Promise<SignedRequest> {
  const instance = await api.call('describeInstance', {});
  const now = new Date(instance.time);
  const id = newId();
  const linkSecret = newLinkSecret();
  const ownerToken = newOwnerToken();
  const caseKey = await newCaseKey(now);
  const letterKey = await newLetterKey(id, now);

  const hashed = writeStatement({
    v: 1,
    template: 'request-1',
    case: id,
    origin: instance.origin,
    instanceKey: instance.fingerprint,
    practice: instance.practice,
    time: instance.time,
    language: 'en',
    ...content,
    recipients: [
      {
        role: 'person',
        fingerprint: caseKey.getFingerprint(),
        key: toBase64Url(publicKeyBytes(caseKey)),
      },
    ],
    passkey: passkey && { publicKey: passkey.publicKey },
    certificate: letterKey.certificateHash,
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

  const request = await verifyRequest(hashed, proofs, instance.key);
  const letter = await signPdf(await renderLetter(request, linkSecret, fonts), letterKey);
  return {
    content,
    entry: {
      id,
      statement: fromUtf8(hashed.bytes),
      caseKey: exportCaseKey(caseKey),
      linkSecret,
      ownerToken,
    },
    submission: {
      statement: hashed.bytes,
      proofs,
      linkSecret,
      letter,
      ownerTokenHash: tokenHash(ownerToken),
    },
  };
}

/** Safe to repeat. The key is stored first: no company must ever encrypt to a key that is lost. */
export async function sendRequest(
  vault: Vault,
  { content, entry, submission }: SignedRequest,
): Promise<void> {
  await vault.update((document, time) => {
    if (document.cases.some(({ id }) => id === entry.id)) return;
    document.cases.push(entry);
    document.profile = { ...document.profile, ...content.person };
    document.log.push({ time, type: 'request-signed', case: entry.id });
  });
  await retrying(() => vault.api.call('createCase', { body: submission }));
}

export async function wasSent(vault: Vault, caseId: string): Promise<boolean> {
  const token = vault.document.cases.find(({ id }) => id === caseId)?.ownerToken;
  if (!token) return false;
  return vault.api.call('readCase', { case: caseId, token }).then(Boolean, (error: unknown) => {
    if (!isHandbackError(error, 'case-unknown', 'case-deleted')) throw error;
    return false;
  });
}
