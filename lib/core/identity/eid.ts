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
  /**
   * The statement's hash already covers `case` and `caseKey`. They are repeated so that a verifier
   * can tell a swapped key from a login that was made for another request.
   */
  case: id,
  caseKey: keyFingerprint,
  time: instant,
  provider: line(100),
  person: legalPerson,
  level,
  /** The SHA-256 of the ID token or the presentation. */
  token: digest,
};

/**
 * The instance's attestation of an eID login or of a wallet presentation. Both kinds archive all
 * that is needed to verify the token after the provider has changed its keys.
 */
const attestation = z.union([
  z.strictObject({ ...common, key: providerKey, rules: tokenRules }),
  z.strictObject({
    ...common,
    wallet: z.strictObject({
      /** The trust anchor that the issuer's certificate led to, as DER. */
      anchor: base64Url(8000),
      audience: line(300),
      type: line(200),
      /**
       * `other` means that the wallet scanned a QR code, which does not prove that the wallet's
       * holder was at the requester's browser.
       */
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

/**
 * Accepts any text up to this size, so that an unsigned token gets past the schema and is rejected
 * with its own error code.
 */
export const idToken = z.string().max(24_576);

export const eidProof = z.strictObject({
  attestation: compactJws,
  /**
   * The token that the provider signed. It reveals all its claims, so the person may withhold it.
   */
  token: idToken.optional(),
});

export type EidProof = z.infer<typeof eidProof>;

export type Eid = EidAttestation & {
  readonly tokenChecked: boolean;
  readonly levelValue?: string;
  /** The name in the issuer's certificate. Set only if a wallet presentation was checked. */
  readonly signer?: string;
  /** The claims of a checked token other than name, birth date and level. */
  readonly surplus: [string, string][];
};

/**
 * Whether a wallet was used by QR code. If so, its holder may have scanned someone else's screen.
 */
export const isByQrCode = (eid: EidAttestation | undefined): boolean =>
  eid !== undefined && 'wallet' in eid && eid.wallet.device === 'other';

export function ensureOwnName({ person }: Statement, legal: LegalName): void {
  ensure(nameMatches(person.name, legal), 'eid-name', {
    legal: fullName(legal),
    typed: person.name,
  });
}

/**
 * Verifies the instance's attestation that this person logged in for this statement. If the proof
 * includes the token, also verifies that token against the key or anchor in the attestation. Only
 * the instance vouches that this key really was the provider's.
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
