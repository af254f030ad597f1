import { decodeJwt } from 'jose';
import { Certificate } from 'pkijs';
import * as z from 'zod';
import { fromBase64Url } from '../bytes';
import { ensure, failingAs } from '../errors';
import { sha256 } from '../keys/hash';
import { type InstanceKey, type SignedKind, verifySigned } from '../keys/instance-key';
import type { HashedStatement, Statement } from '../request/statement';
import { base64Url, compactJws, digest, id, instant, keyFingerprint, line } from '../schema';
import { legalPerson, level, providerKey, surplusOf, tokenRules, verifyIdToken } from './id-token';
import { fullName, type LegalName, nameMatches } from './name';
import { PID_CLAIMS, verifyPid } from './pid';

const common = {
  v: z.literal(1),
  statement: digest,
  /** The statement's hash covers these two. They tell a swapped key from a foreign login. */
  case: id,
  caseKey: keyFingerprint,
  time: instant,
  provider: line(100),
  person: legalPerson,
  level,
  /** The SHA-256 of the ID token or the presentation. */
  token: digest,
};

/** Each kind archives all that is needed to check its token once the provider has changed its keys. */
const attestation = z.union([
  z.strictObject({ ...common, key: providerKey, rules: tokenRules }),
  z.strictObject({
    ...common,
    wallet: z.strictObject({
      /** The listed certificate, as DER. */
      anchor: base64Url(8000),
      audience: line(300),
      type: line(200),
      /** `other` is by QR code, which does not show that the wallet's holder sat at the requester's browser. */
      device: z.enum(['same', 'other']),
      /** False if the credential names no status list. */
      statusChecked: z.boolean(),
    }),
  }),
]);

export type EidAttestation = z.infer<typeof attestation>;

export const EID_ATTESTATION: SignedKind<typeof attestation> = {
  typ: 'handback-eid+jws',
  schema: attestation,
  invalid: 'eid-attestation-invalid',
};

/** Any text of up to this size, so that an unsigned token is refused under its own code. */
export const idToken = z.string().max(24_576);

export const eidProof = z.strictObject({
  attestation: compactJws,
  /** The provider's own word. It shows all its claims, so the person may keep it back. */
  token: idToken.optional(),
});

export type EidProof = z.infer<typeof eidProof>;

export type Eid = EidAttestation & {
  readonly tokenChecked: boolean;
  readonly levelValue?: string;
  /** Of a checked presentation. */
  readonly signer?: string;
  /** What a checked token tells beyond name, birth date and level. */
  readonly surplus: [string, string][];
};

/** Then the wallet's holder may have scanned someone else's screen. */
export const isByQrCode = (eid: EidAttestation | undefined): boolean =>
  eid !== undefined && 'wallet' in eid && eid.wallet.device === 'other';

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
  if (proof.token === undefined) return { ...attested, tokenChecked: false, surplus: [] };

  const { person, level, ...more } = await contentOf(proof.token, attested, hash);
  ensure(
    sha256(proof.token) === attested.token &&
      level === attested.level &&
      JSON.stringify(person) === JSON.stringify(attested.person),
    'eid-token-invalid',
  );
  return { ...attested, tokenChecked: true, ...more };
}

async function contentOf(
  token: string,
  attested: EidAttestation,
  hash: string,
): Promise<Pick<Eid, 'person' | 'level' | 'levelValue' | 'signer' | 'surplus'>> {
  if ('rules' in attested) {
    const content = await verifyIdToken(token, attested.key, attested.rules, hash);
    return { ...content, surplus: surplusOf(decodeJwt(token), attested.rules) };
  }
  const { anchor, audience, type } = attested.wallet;
  const anchors = [
    await failingAs('eid-attestation-invalid', () => Certificate.fromBER(fromBase64Url(anchor))),
  ];
  const { person, signer, claims } = await verifyPid(
    token,
    { anchors, audience, types: [type] },
    hash,
    new Date(attested.time),
  );
  return {
    person,
    level: attested.level,
    signer,
    surplus: surplusOf(claims, { claims: PID_CLAIMS }),
  };
}
