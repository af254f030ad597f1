import * as z from 'zod';
import { ensure } from '../errors';
import { sha256 } from '../keys/hash';
import { type InstanceKey, verifySigned } from '../keys/instance-key';
import type { HashedOutline } from '../request/outline';
import { compactJws, digest, parse } from '../schema';
import { EID_ATTESTATION } from './eid';
import { MAILBOX_ATTESTATION } from './mailbox';
import { passkeyAssertion, verifyApproval } from './passkey';
import { keyFor } from './proofs';

const anyProofs = z.object({
  mailbox: compactJws,
  passkey: z.object(passkeyAssertion.shape).optional(),
  eid: z.object({ attestation: compactJws, token: z.string().optional() }).optional(),
});

const aboutStatement = z.object({ statement: digest });

/**
 * Checks that the instance attested this statement's hash, and that each other proof of a known kind
 * was signed for that hash. This works for any template, and does not read what the proofs say.
 * `keptToken` is an ID token that the evidence holds outside the proofs.
 */
export async function ensureProofsSigned(
  hashed: HashedOutline,
  json: unknown,
  newest: InstanceKey,
  keptToken?: string,
): Promise<void> {
  const key = await keyFor(hashed, newest);
  const { mailbox, passkey, eid } = parse(anyProofs, json, 'letter-not-ours');
  const confirmed = await verifySigned(
    { ...MAILBOX_ATTESTATION, schema: aboutStatement },
    mailbox,
    key,
  );
  ensure(confirmed.statement === hashed.hash, 'proof-for-other-statement');
  if (passkey ?? hashed.statement.passkey) await verifyApproval(passkey, hashed);

  if (!eid) {
    ensure(keptToken === undefined, 'eid-other-request');
    return;
  }
  const schema = aboutStatement.extend({ token: digest });
  const login = await verifySigned({ ...EID_ATTESTATION, schema }, eid.attestation, key);
  ensure(login.statement === hashed.hash, 'eid-other-request');
  for (const token of [eid.token, keptToken])
    ensure(token === undefined || sha256(token) === login.token, 'eid-token-invalid');
}
