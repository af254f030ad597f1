import { base64 } from '@scure/base';
import { decodeProtectedHeader } from 'jose';
import { Certificate } from 'pkijs';
import { asBytes, fromHex, toHex } from '../bytes';
import { ensure, failingAs } from '../errors';
import { derive } from '../keys/derive';
import { commonName, fingerprintOf, isValidAt, pathToAnchor } from '../signature/certificate';
import { personIn, type ProviderKey, providerKey, type TokenContent } from './id-token';
import { type Claims, issuerJwtOf, verifyPresentation } from './presentation';

// The EU Digital Identity Wallet's person identification data.

/** The only claims that we request from a wallet. */
export const PID_CLAIMS = {
  givenName: ['given_name'],
  familyName: ['family_name'],
  birthDate: ['birthdate'],
};

/**
 * Derives the nonce that binds a presentation to one statement, and so to its encryption key. We
 * use the nonce for this because wallets refuse transaction data that they do not know.
 */
export const walletNonce = (statementHash: string): string =>
  toHex(derive(fromHex(statementHash), 'proof/wallet'));

const MOST_CERTIFICATES = 8;

/**
 * Returns the key and name of the first certificate in a JWT's `x5c`, and the anchor that it chains
 * to. That certificate may itself be an anchor. Throws `wallet-issuer-unlisted` if it leads to
 * none. The JWT's signature is not checked here.
 */
export function listedSigner(
  jwt: string,
  anchors: readonly Certificate[],
  time: Date,
): Promise<{ key: ProviderKey; name: string; anchor: Certificate }> {
  return failingAs('wallet-issuer-unlisted', async () => {
    const [leaf, ...helpers] = (decodeProtectedHeader(jwt).x5c ?? [])
      .slice(0, MOST_CERTIFICATES)
      .map((der) => Certificate.fromBER(asBytes(base64.decode(der))));
    ensure(leaf && isValidAt(leaf, time), 'wallet-issuer-unlisted');
    const anchor =
      anchors.find((one) => fingerprintOf(one) === fingerprintOf(leaf)) ??
      (await pathToAnchor(leaf, helpers, anchors, time))?.at(-1);
    ensure(anchor, 'wallet-issuer-unlisted');
    return {
      anchor,
      name: commonName(leaf.subject),
      key: providerKey.parse(await crypto.subtle.exportKey('jwk', await leaf.getPublicKey())),
    };
  });
}

export interface PidRules {
  readonly anchors: readonly Certificate[];
  readonly audience: string;
  /** The values of `vct` that count as a PID. */
  readonly types: readonly string[];
}

export interface Pid {
  readonly person: TokenContent['person'];
  /** The common name in the certificate that signed the PID. */
  readonly signer: string;
  readonly anchor: Certificate;
  readonly claims: Claims;
}

/**
 * Verifies that a listed issuer signed the PID, and that its holder presented it for this
 * statement.
 */
export async function verifyPid(
  presentation: string,
  { anchors, audience, types }: PidRules,
  statementHash: string,
  time: Date,
): Promise<Pid> {
  const { key, name, anchor } = await listedSigner(issuerJwtOf(presentation), anchors, time);
  const claims = await verifyPresentation(presentation, key, {
    nonce: walletNonce(statementHash),
    audience,
    time,
  });
  ensure(
    types.some((type) => type === claims.vct),
    'wallet-not-pid',
  );
  return { person: personIn(claims, { claims: PID_CLAIMS }), signer: name, anchor, claims };
}
