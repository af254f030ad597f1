import type { Bytes } from '../bytes';
import { ensure } from '../errors';
import { type Proofs, proofsSchema, type Proven, verifyProofs } from '../identity/proofs';
import type { RecipientKey } from '../keys/case-key';
import type { InstanceKey } from '../keys/instance-key';
import { verifyPdfSignature } from '../pdf/pades';
import { readPdf } from '../pdf/read';
import { firstRevision } from '../pdf/signature-slot';
import { decodeJson } from '../schema';
import { keyOf } from '../transfer/receiver';
import { type Countersigned, verifyAppended } from './countersigned';
import { type HashedStatement, readStatement, recipientKeys, STATEMENT_FILE } from './statement';

export const PROOFS_FILE = 'proofs.json';

/** A statement whose proofs hold. Only `verifyRequest` makes one. */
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
 * Checks a letter from its own attachments. It does not show that the pages say what the statement
 * says: the instance checked that before mailing, and the case's first event attests it.
 */
export async function verifyLetter(letter: Bytes, key: InstanceKey): Promise<VerifiedLetter> {
  const { hashed, proofs, countersigned } = await readSignedLetter(letter);
  return { ...(await verifyRequest(hashed, proofs, key)), countersigned };
}

/** The part of that which needs no instance key: the file is whole, but its proofs are unchecked. */
export async function readSignedLetter(
  letter: Bytes,
): Promise<{ hashed: HashedStatement; proofs: Proofs; countersigned: Countersigned }> {
  const original = firstRevision(letter);
  const { attachment } = await readPdf(original);
  const attached = (name: string): Bytes => {
    const file = attachment(name);
    ensure(file, 'letter-not-ours');
    return file;
  };
  const hashed = readStatement(attached(STATEMENT_FILE));
  await verifyPdfSignature(original, hashed.statement.certificate);
  return {
    hashed,
    proofs: decodeJson(proofsSchema, attached(PROOFS_FILE), 'letter-not-ours'),
    countersigned: await verifyAppended(letter, original),
  };
}
