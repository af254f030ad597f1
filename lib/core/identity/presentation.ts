import { decodeSdJwtSync, getClaimsSync } from '@sd-jwt/core';
import { compactVerify, importJWK } from 'jose';
import * as z from 'zod';
import { type Bytes, fromHex, toBase64Url } from '../bytes';
import { ensure, type ErrorCode, failingAs } from '../errors';
import { sha256 } from '../keys/hash';
import { decodeJson } from '../schema';
import { MINUTE, SECOND } from '../time';
import { type ProviderKey, providerKey, TOKEN_ALGORITHMS } from './id-token';

// An SD-JWT VC with key binding (RFC 9901): `issuer's JWT ~ disclosure ~ … ~ holder's JWT`.

export type Claims = Record<string, unknown>;

export interface Expected {
  readonly nonce: string;
  readonly audience: string;
  /**
   * When the presentation was received. Using this in place of the clock lets it verify later just
   * as it did then.
   */
  readonly time: Date;
}

/** How far the wallet's signing time may be from `time`, to allow for clock skew and delay. */
const MOST_AGE = 10 * MINUTE;

const credential = z.looseObject({
  vct: z.string(),
  cnf: z.object({ jwk: providerKey }).optional(),
  exp: z.number().optional(),
  nbf: z.number().optional(),
  _sd_alg: z.literal('sha-256').optional(),
});

const binding = z.object({
  nonce: z.string(),
  aud: z.string(),
  iat: z.number(),
  sd_hash: z.string(),
});

const hasher = (data: string | ArrayBuffer): Bytes =>
  fromHex(sha256(typeof data === 'string' ? data : new Uint8Array(data)));

/**
 * Verifies a JWT of the wallet protocols against `key`, requires its `typ`, and returns the parsed
 * payload. Any failure throws `invalid`.
 */
export function verifyTyped<S extends z.ZodType>(
  jwt: string,
  key: ProviderKey,
  { typ, schema, invalid }: { typ: string; schema: S; invalid: ErrorCode },
): Promise<z.output<S>> {
  return failingAs(invalid, async () => {
    const { payload, protectedHeader } = await compactVerify(
      jwt,
      ({ alg }) => importJWK(key, alg),
      {
        algorithms: TOKEN_ALGORITHMS,
      },
    );
    ensure(protectedHeader.typ === typ, invalid);
    return decodeJson(schema, payload, invalid);
  });
}

export const issuerJwtOf = (presentation: string): string => presentation.split('~', 1)[0] ?? '';

/**
 * Returns the claims that `issuerKey` signed and that the holder disclosed, to this audience and
 * for this nonce. The caller must check whose key that is, and whether the credential is revoked.
 */
export async function verifyPresentation(
  presentation: string,
  issuerKey: ProviderKey,
  { nonce, audience, time }: Expected,
): Promise<Claims> {
  const signed = await verifyTyped(issuerJwtOf(presentation), issuerKey, {
    typ: 'dc+sd-jwt',
    schema: credential,
    invalid: 'wallet-credential-invalid',
  });
  const seconds = time.getTime() / SECOND;
  ensure(
    (signed.nbf ?? 0) <= seconds + MOST_AGE / SECOND && seconds < (signed.exp ?? Infinity),
    'wallet-expired',
  );

  const end = presentation.lastIndexOf('~') + 1;
  const [disclosed, holderJwt] = [presentation.slice(0, end), presentation.slice(end)];
  ensure(end > 0 && holderJwt && signed.cnf, 'wallet-unbound');
  // The library rejects a disclosure that the issuer did not commit to, that occurs twice, or that
  // replaces a claim.
  const claims = await failingAs('wallet-disclosure-forged', () =>
    getClaimsSync<Claims>(signed, decodeSdJwtSync(disclosed, hasher).disclosures, hasher),
  );

  const bound = await verifyTyped(holderJwt, signed.cnf.jwk, {
    typ: 'kb+jwt',
    schema: binding,
    invalid: 'wallet-binding-invalid',
  });
  ensure(bound.sd_hash === toBase64Url(hasher(disclosed)), 'wallet-binding-invalid');
  ensure(bound.nonce === nonce, 'wallet-other-request');
  ensure(bound.aud === audience, 'wallet-audience');
  ensure(Math.abs(bound.iat - seconds) * SECOND <= MOST_AGE, 'wallet-stale');
  return claims;
}
