import * as z from 'zod';
import type { Bytes } from '../bytes';
import { ensure } from '../errors';
import { ensureProofsSigned } from '../identity/proof-signatures';
import { type Proofs, proofsSchema, type Proven, verifyProofs } from '../identity/proofs';
import type { RecipientKey } from '../keys/case-key';
import type { InstanceKey } from '../keys/instance-key';
import { verifyPdfSignature } from '../pdf/pades';
import { readPdf } from '../pdf/read';
import { firstRevision } from '../pdf/signature-slot';
import { decodeJson, parse } from '../schema';
import { keyOf } from '../transfer/receiver';
import { readOrAuthenticate } from '../unknown-content';
import { type Countersigned, verifyAppended } from './countersigned';
import { readOutline } from './outline';
import { type HashedStatement, readStatement, recipientKeys, STATEMENT_FILE } from './statement';

export const PROOFS_FILE = 'proofs.json';

/** A request before it is read: the bytes of its statement, and its proofs as plain JSON. */
export interface RequestFiles {
  readonly bytes: Bytes;
  readonly proofs: unknown;
}

/** A statement whose proofs have been verified. Only `verifyRequest` makes one. */
export interface VerifiedRequest extends HashedStatement {
  readonly proofs: Proofs;
  readonly proven: Proven;
  /** The person's key comes first. */
  readonly recipients: readonly [RecipientKey, ...RecipientKey[]];
  readonly receiverKey?: RecipientKey;
}

export interface VerifiedLetter extends VerifiedRequest {
  readonly countersigned: Countersigned;
}

export async function verifyRequest(
  hashed: HashedStatement,
  proofs: Proofs,
  key: InstanceKey,
): Promise<VerifiedRequest> {
  const recipients = await recipientKeys(hashed.statement);
  const proven = await verifyProofs(hashed, proofs, key);
  const { receiver } = hashed.statement;
  return {
    ...hashed,
    proofs,
    proven,
    recipients,
    receiverKey: receiver && (await keyOf(receiver)),
  };
}

/**
 * Reads and verifies a request. Throws `unsupported` if it has unknown content, and the instance
 * attested its hash.
 */
export const verifyRequestFiles = (
  { bytes, proofs }: RequestFiles,
  key: InstanceKey,
): Promise<VerifiedRequest> =>
  readOrAuthenticate(
    async () => verifyRequest(readStatement(bytes), readProofs(proofs), key),
    async () => ensureProofsSigned(readOutline(bytes), proofs, key),
  );

export const readProofs = (json: unknown): Proofs => parse(proofsSchema, json, 'letter-not-ours');

/**
 * Verifies a letter's signatures, and the statement and proofs that are attached to it. That does
 * not show that the visible pages match the statement. If the instance mailed the letter, it
 * checked that first, and the case's first event attests it.
 */
export async function verifyLetter(letter: Bytes, key: InstanceKey): Promise<VerifiedLetter> {
  const { countersigned, ...files } = await filesInLetter(letter);
  return { ...(await verifyRequestFiles(files, key)), countersigned };
}

/**
 * Checks a letter's PDF signatures and returns its attachments. It works for any template, and
 * checks no proof.
 */
export async function filesInLetter(
  letter: Bytes,
): Promise<RequestFiles & { countersigned: Countersigned }> {
  const original = firstRevision(letter);
  const { attachment } = await readPdf(original);
  const attached = (name: string): Bytes => {
    const file = attachment(name);
    ensure(file, 'letter-not-ours');
    return file;
  };
  const bytes = attached(STATEMENT_FILE);
  await verifyPdfSignature(original, readOutline(bytes).statement.certificate);
  return {
    bytes,
    proofs: decodeJson(z.unknown(), attached(PROOFS_FILE), 'letter-not-ours'),
    countersigned: await verifyAppended(letter, original),
  };
}

/**
 * Checks a letter as far as that is possible without the instance's key. Its proofs are parsed, but
 * not checked.
 */
export async function readSignedLetter(
  letter: Bytes,
): Promise<{ hashed: HashedStatement; proofs: Proofs; countersigned: Countersigned }> {
  const { bytes, proofs, countersigned } = await filesInLetter(letter);
  return { hashed: readStatement(bytes), proofs: readProofs(proofs), countersigned };
}
