import * as z from 'zod';
import { ensure } from '../errors';
import { type InstanceKey, isInLineage, keyAsFarAs } from '../keys/instance-key';
import type { HashedStatement } from '../request/statement';
import { compactJws } from '../schema';
import { type Eid, eidProof, verifyEid } from './eid';
import { type MailboxAttestation, verifyMailbox } from './mailbox';
import { passkeyAssertion, verifyApproval } from './passkey';

export const proofsSchema = z.strictObject({
  v: z.literal(1),
  /** Optional in shape only, so that its absence is refused under its own code. */
  mailbox: compactJws.optional(),
  passkey: passkeyAssertion.optional(),
  eid: eidProof.optional(),
});

export type Proofs = z.infer<typeof proofsSchema>;

/** All that is proven about a requester. Pages and letters say this, and no more. */
export interface Proven {
  readonly mailbox: MailboxAttestation;
  readonly passkey: boolean;
  readonly eid?: Eid;
}

export async function verifyProofs(
  hashed: HashedStatement,
  proofs: Proofs,
  newest: InstanceKey,
): Promise<Proven> {
  const { instanceKey } = hashed.statement;
  ensure(await isInLineage(newest, instanceKey), 'instance-key-wrong');
  // No key that was retired before the statement was written can vouch for it.
  const key = await keyAsFarAs(newest, (_, successor) => successor.fingerprint !== instanceKey);
  const eid = proofs.eid && (await verifyEid(proofs.eid, hashed, key));
  // Without this proof, the platform would be a relay for impersonation.
  ensure(proofs.mailbox, 'mailbox-unconfirmed');
  const mailbox = await verifyMailbox(proofs.mailbox, hashed, key);

  const passkey = hashed.statement.passkey !== undefined || proofs.passkey !== undefined;
  if (passkey) await verifyApproval(proofs.passkey, hashed);
  return { mailbox, passkey, eid };
}
