import { brainpoolP256r1, brainpoolP384r1, brainpoolP512r1 } from '@noble/curves/misc.js';
import { p256, p384, p521 } from '@noble/curves/nist.js';
import * as asn1 from 'asn1js';
import * as pki from 'pkijs';
import { asBytes, type Bytes } from '../bytes';
import { ensure } from '../errors';

/** The hashes that a signature may use. SHA-1 is accepted only to identify a certificate. */
export const HASHES: Partial<Record<string, string>> = {
  [pki.id_sha256]: 'SHA-256',
  [pki.id_sha384]: 'SHA-384',
  [pki.id_sha512]: 'SHA-512',
};

export const ALGORITHM = {
  rsa: '1.2.840.113549.1.1.1',
  rsaPss: '1.2.840.113549.1.1.10',
  rsaWithSha256: '1.2.840.113549.1.1.11',
  ec: '1.2.840.10045.2.1',
  ecdsaWithSha256: '1.2.840.10045.4.3.2',
};

/** Several national signature cards use Brainpool curves, which WebCrypto lacks. */
const CURVES: Partial<Record<string, typeof p256>> = {
  '1.2.840.10045.3.1.7': p256,
  '1.3.132.0.34': p384,
  '1.3.132.0.35': p521,
  '1.3.36.3.3.2.8.1.1.7': brainpoolP256r1,
  '1.3.36.3.3.2.8.1.1.11': brainpoolP384r1,
  '1.3.36.3.3.2.8.1.1.13': brainpoolP512r1,
};

export const hash = async (algorithm: string, data: Uint8Array): Promise<Bytes> =>
  new Uint8Array(await crypto.subtle.digest(algorithm, asBytes(data)));

/**
 * Relabels an RSA-PSS key as plain RSA, and returns other keys unchanged. WebCrypto cannot import a
 * key that is labelled for PSS alone, as German ones are.
 */
export function importable(key: pki.PublicKeyInfo): pki.PublicKeyInfo {
  if (key.algorithm.algorithmId !== ALGORITHM.rsaPss) return key;
  const algorithm = new pki.AlgorithmIdentifier({
    algorithmId: ALGORITHM.rsa,
    algorithmParams: new asn1.Null(),
  });
  return new pki.PublicKeyInfo({ algorithm, subjectPublicKey: key.subjectPublicKey });
}

export interface Signed {
  readonly data: Uint8Array;
  readonly algorithm: pki.AlgorithmIdentifier;
  readonly signature: asn1.BitString | asn1.OctetString;
  /** The hash to use if `algorithm` names only the kind of key, as CMS allows. */
  readonly digest?: string;
}

/**
 * Whether the certificate's key made this signature. Supports RSA (PKCS #1 or PSS) and ECDSA, over
 * SHA-2. Anything else throws `signature-unsupported`.
 */
export async function isSignedBy(
  { subjectPublicKeyInfo: key }: pki.Certificate,
  { data, algorithm, signature, digest }: Signed,
): Promise<boolean> {
  const bare = algorithm.algorithmId === ALGORITHM.rsa || algorithm.algorithmId === ALGORITHM.ec;
  const hashName = bare ? digest : pki.getHashAlgorithm(algorithm);
  ensure(hashName && Object.values(HASHES).includes(hashName), 'signature-unsupported');

  if (key.algorithm.algorithmId !== ALGORITHM.ec) {
    return pki
      .getCrypto(true)
      .verifyWithPublicKey(
        asBytes(data),
        signature,
        importable(key),
        algorithm,
        bare ? hashName : undefined,
      )
      .catch(() => false);
  }
  const named: unknown = key.algorithm.algorithmParams;
  const curve = named instanceof asn1.ObjectIdentifier && CURVES[named.getValue()];
  ensure(curve, 'signature-unsupported');
  const value = signature.valueBlock.valueHexView;
  const point = key.subjectPublicKey.valueBlock.valueHexView;
  const digested = await hash(hashName, data);
  // Cards and signing services may return r and s concatenated instead of DER-encoded, and signing
  // tools pass that on unchanged.
  const format = value.length === curve.lengths.signature ? 'compact' : 'der';
  return curve.verify(value, digested, point, { prehash: false, lowS: false, format });
}
