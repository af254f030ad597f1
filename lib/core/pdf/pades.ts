import * as asn1 from 'asn1js';
import * as pki from 'pkijs';
import type { Bytes } from '../bytes';
import { ensure, failingAs } from '../errors';
import { sha256 } from '../keys/hash';
import { ALGORITHM } from '../signature/algorithms';
import { derOf, fingerprintOf } from '../signature/certificate';
import { readSigners, unsignedCms, verifyCms } from '../signature/cms';
import { newCertificate, P256 } from '../signature/new-certificate';
import { readSlot } from './signature-slot';

/**
 * The key that signs one letter and is then discarded. Until then it must be stored, to survive a
 * redirect to an identity provider.
 */
export interface LetterKey {
  /** PKCS #8. */
  readonly privateKey: Bytes;
  readonly certificate: Bytes;
}

export async function newLetterKey(caseId: string, now: Date): Promise<LetterKey> {
  // The certificate is named after the request, not the person. A PDF reader shows this name as the
  // signer, and nobody has verified the person's name.
  const { privateKey, certificate } = await newCertificate(`Handback request ${caseId}`, now);
  return {
    privateKey: new Uint8Array(await crypto.subtle.exportKey('pkcs8', privateKey)),
    certificate: derOf(certificate),
  };
}

/** Returns the CMS signature that goes into a rendered letter's signature slot. */
export async function signSlot(pdf: Bytes, key: LetterKey): Promise<Bytes> {
  const certificate = pki.Certificate.fromBER(key.certificate);
  const cms = unsignedCms(sha256(readSlot(pdf).covered), [certificate], ALGORITHM.ecdsaWithSha256);
  const privateKey = await crypto.subtle.importKey('pkcs8', key.privateKey, P256, false, ['sign']);
  const value = await crypto.subtle.sign({ ...P256, hash: 'SHA-256' }, privateKey, cms.toBeSigned);
  return cms.complete(new Uint8Array(pki.createCMSECDSASignature(value)));
}

/**
 * Verifies that the certificate with this hash signed the whole file. The certificate is
 * self-signed, so it says nothing about a person. It matters because the statement names it, and
 * every proof is bound to the statement.
 */
export function verifyPdfSignature(pdf: Bytes, certificateHash: string): Promise<void> {
  const invalid = 'letter-signature-invalid';
  return failingAs(invalid, async () => {
    const { covered, contents } = readSlot(pdf);
    const { result, offset } = asn1.fromBER(contents);
    ensure(offset > 0 && contents.subarray(offset).every((byte) => byte === 0), invalid);
    const [cms, second] = readSigners(result);
    ensure(!second, invalid);
    ensure(!cms.signed.encapContentInfo.eContent && cms.signed.certificates?.length === 1, invalid);
    const signer = await verifyCms(cms, covered, pki.ContentInfo.DATA).catch(() => undefined);
    ensure(signer && fingerprintOf(signer) === certificateHash, invalid);
  });
}
