import * as z from 'zod';
import { ensure } from '../errors';
import { sha256 } from '../keys/hash';
import { type InstanceKey, type SignedKind, verifySigned } from '../keys/instance-key';
import type { HashedStatement, Statement } from '../request/statement';
import { compactJws, digest, id, instant, keyFingerprint, line } from '../schema';
import { legalPerson, level, providerKey, tokenRules, verifyIdToken } from './id-token';
import { fullName, type LegalName, nameMatches } from './name';

const attestation = z.strictObject({
  v: z.literal(1),
  statement: digest,
  /** The statement's hash covers these two. They tell a swapped key from a foreign login. */
  case: id,
  caseKey: keyFingerprint,
  time: instant,
  provider: line(100),
  person: legalPerson,
  level,
  /** The token's SHA-256, with all that is needed to check it once the provider has changed its keys. */
  token: digest,
  key: providerKey,
  rules: tokenRules,
});

export type EidAttestation = z.infer<typeof attestation>;

export const EID_ATTESTATION: SignedKind<typeof attestation> = {
  typ: 'handback-eid+jws',
  schema: attestation,
  invalid: 'eid-attestation-invalid',
};

/** Any text of up to this size, so that an unsigned token is refused under its own code. */
export const idToken = z.string().max(16_384);

export const eidProof = z.strictObject({
  attestation: compactJws,
  /** The provider's own word. It shows all its claims, so the person may keep it back. */
  token: idToken.optional(),
});

export type EidProof = z.infer<typeof eidProof>;

export type Eid = EidAttestation & {
  readonly tokenChecked: boolean;
  readonly levelValue?: string;
};

export function ensureOwnName({ person }: Statement, legal: LegalName): void {
  ensure(nameMatches(person.name, legal), 'eid-name', {
    legal: fullName(legal),
    typed: person.name,
  });
}

/**
 * The instance's word that this person logged in for this statement, and with the token also the
 * word of the archived key. That the key was the provider's still rests on the instance.
 */
export async function verifyEid(
  proof: EidProof,
  { statement, hash }: HashedStatement,
  key: InstanceKey,
): Promise<Eid> {
  const attested = await verifySigned(EID_ATTESTATION, proof.attestation, key);
  ensure(attested.case === statement.case, 'eid-other-request');
  ensure(attested.caseKey === statement.recipients[0].fingerprint, 'eid-key-swapped');
  ensure(attested.statement === hash, 'eid-other-request');
  ensureOwnName(statement, attested.person);
  if (proof.token === undefined) return { ...attested, tokenChecked: false };

  const { person, level, levelValue } = await verifyIdToken(
    proof.token,
    attested.key,
    attested.rules,
    hash,
  );
  ensure(
    sha256(proof.token) === attested.token &&
      level === attested.level &&
      JSON.stringify(person) === JSON.stringify(attested.person),
    'eid-token-invalid',
  );
  return { ...attested, tokenChecked: true, levelValue };
}
