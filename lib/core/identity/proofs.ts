import * as z from 'zod';
import { ensure } from '../errors';
import { type InstanceKey, isInLineage, truncateLineage } from '../keys/instance-key';
import type { HashedOutline } from '../request/outline';
import type { HashedStatement } from '../request/statement';
import { compactJws } from '../schema';
import { type Eid, eidProof, verifyEid } from './eid';
import { type MailboxAttestation, verifyMailbox } from './mailbox';
import { passkeyAssertion, verifyApproval } from './passkey';

export const proofsSchema = z.strictObject({
  v: z.literal(1),
  /**
   * This proof is required. The schema lets it be absent, so that `verifyProofs` can name what is
   * missing.
   */
  mailbox: compactJws.optional(),
  passkey: passkeyAssertion.optional(),
  eid: eidProof.optional(),
});

export type Proofs = z.infer<typeof proofsSchema>;

/** All that is proven about a requester. Pages and letters must claim no more than this. */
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
  const key = await keyFor(hashed, newest);
  const eid = proofs.eid && (await verifyEid(proofs.eid, hashed, key));
  // Without the mailbox proof, anyone could use the instance to send requests in another person's
  // name.
  ensure(proofs.mailbox, 'mailbox-unconfirmed');
  const mailbox = await verifyMailbox(proofs.mailbox, hashed, key);

  const passkey = hashed.statement.passkey !== undefined || proofs.passkey !== undefined;
  if (passkey) await verifyApproval(proofs.passkey, hashed);
  return { mailbox, passkey, eid };
}

/**
 * Returns the instance key without the predecessors that were retired before the statement was
 * written, since they cannot have attested it.
 */
export async function keyFor(
  { statement: { instanceKey } }: HashedOutline,
  newest: InstanceKey,
): Promise<InstanceKey> {
  ensure(await isInLineage(newest, instanceKey), 'instance-key-wrong');
  return truncateLineage(newest, (_, successor) => successor.fingerprint !== instanceKey);
}
