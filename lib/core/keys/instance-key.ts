import { calculateJwkThumbprint, CompactSign, compactVerify, importJWK } from 'jose';
import * as z from 'zod';
import { fromBase64Url, toHex } from '../bytes';
import { ensure, type ErrorCode, failingAs } from '../errors';
import { base64Url, decodeJson, encodeJson } from '../schema';

export const publicJwk = z.object({
  kty: z.literal('EC'),
  crv: z.literal('P-256'),
  x: base64Url(43),
  y: base64Url(43),
});
export const privateJwk = publicJwk.extend({ d: base64Url(43) });

export type InstanceKey = z.infer<typeof publicJwk>;

export interface InstanceSigner {
  readonly publicKey: InstanceKey;
  readonly fingerprint: string;
  sign<S extends z.ZodType>(kind: SignedKind<S>, payload: z.input<S>): Promise<string>;
}

/** One kind of thing that an instance signs. Its `typ` keeps it from passing as another kind. */
export interface SignedKind<S extends z.ZodType> {
  readonly typ: `handback-${string}+jws`;
  readonly schema: S;
  readonly invalid: ErrorCode;
}

/** ES256, because every browser that an office may still run can check it. */
const ALGORITHM = 'ES256';

/** The RFC 7638 thumbprint, in hex so that it can be read aloud. */
export const instanceFingerprint = async (key: InstanceKey): Promise<string> =>
  toHex(fromBase64Url(await calculateJwkThumbprint(key)));

export async function instanceSigner(jwk: z.infer<typeof privateJwk>): Promise<InstanceSigner> {
  const publicKey = publicJwk.parse(jwk);
  const fingerprint = await instanceFingerprint(publicKey);
  const privateKey = await importJWK(jwk, ALGORITHM);
  return {
    publicKey,
    fingerprint,
    sign: ({ typ, schema }, payload) =>
      new CompactSign(encodeJson(schema.parse(payload)))
        .setProtectedHeader({ alg: ALGORITHM, typ, kid: fingerprint })
        .sign(privateKey),
  };
}

/** Shows that `key` signed. Whether that key deserves trust is the caller's question. */
export function verifySigned<S extends z.ZodType>(
  kind: SignedKind<S>,
  jws: string,
  key: InstanceKey,
): Promise<z.output<S>> {
  return failingAs(kind.invalid, async () => {
    // Strict decoding: the spare bits of base64 would otherwise give one signature several spellings.
    fromBase64Url(jws.slice(jws.lastIndexOf('.') + 1));
    const verifier = await importJWK(key, ALGORITHM);
    const { payload, protectedHeader } = await compactVerify(jws, verifier, {
      algorithms: [ALGORITHM],
    });
    ensure(protectedHeader.typ === kind.typ, kind.invalid);
    return decodeJson(kind.schema, payload, kind.invalid);
  });
}
