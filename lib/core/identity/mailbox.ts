import * as z from 'zod';
import { ensure } from '../errors';
import { type InstanceKey, type SignedKind, verifySigned } from '../keys/instance-key';
import type { HashedStatement } from '../request/statement';
import { address, digest, instant } from '../schema';

const attestation = z.strictObject({
  v: z.literal(1),
  statement: digest,
  address,
  confirmedAt: instant,
});

export type MailboxAttestation = z.infer<typeof attestation>;

export const MAILBOX_ATTESTATION: SignedKind<typeof attestation> = {
  typ: 'handback-mailbox+jws',
  schema: attestation,
  invalid: 'mailbox-proof-invalid',
};

/**
 * Checks the instance's attestation that the author of this statement entered a code that was sent
 * to the requester's address. It does not show who owns that mailbox.
 */
export async function verifyMailbox(
  jws: string,
  { statement, hash }: HashedStatement,
  key: InstanceKey,
): Promise<MailboxAttestation> {
  const attested = await verifySigned(MAILBOX_ATTESTATION, jws, key);
  ensure(attested.statement === hash, 'proof-for-other-statement');
  ensure(attested.address === statement.person.email, 'mailbox-unconfirmed');
  return attested;
}
