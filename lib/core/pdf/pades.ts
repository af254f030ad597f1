import * as asn1 from 'asn1js';
import * as pki from 'pkijs';
import { type Bytes, randomBytes } from '../bytes';
import { ensure, failingAs } from '../errors';
import { sha256 } from '../keys/hash';
import { ALGORITHM } from '../signature/algorithms';
import { COMMON_NAME, derOf, fingerprintOf } from '../signature/certificate';
import { readSigners, unsignedCms, verifyCms } from '../signature/cms';
import { after, DAY } from '../time';
import { readSlot } from './signature-slot';

/** Signs one letter and is then dropped. Until then it must outlast a visit to an identity provider. */
export interface LetterKey {
  /** PKCS #8. */
  readonly privateKey: Bytes;
  readonly certificate: Bytes;
}

const P256 = { name: 'ECDSA', namedCurve: 'P-256' };

export async function newLetterKey(caseId: string, now: Date): Promise<LetterKey> {
  const { privateKey, publicKey } = await crypto.subtle.generateKey(P256, true, ['sign', 'verify']);
  // Named after the request. A PDF reader shows this as the signer, and nobody checked a name.
  const name = new pki.RelativeDistinguishedNames({
    typesAndValues: [
      new pki.AttributeTypeAndValue({
        type: COMMON_NAME,
        value: new asn1.Utf8String({ value: `Handback request ${caseId}` }),
      }),
    ],
  });
  const signatureAndCommitment = new asn1.BitString({
    valueHex: Uint8Array.of(0xc0),
    unusedBits: 6,
  });
  const certificate = new pki.Certificate({
    version: 2,
    serialNumber: new asn1.Integer({ valueHex: Uint8Array.of(1, ...randomBytes(15)) }),
    issuer: name,
    subject: name,
    notBefore: validityTime(after(now, -DAY)),
    notAfter: validityTime(after(now, 10 * 365 * DAY)),
    extensions: [
      new pki.Extension({
        extnID: pki.id_KeyUsage,
        critical: true,
        extnValue: signatureAndCommitment.toBER(),
      }),
    ],
  });
  await certificate.subjectPublicKeyInfo.importKey(publicKey);
  await certificate.sign(privateKey, 'SHA-256');
  return {
    privateKey: new Uint8Array(await crypto.subtle.exportKey('pkcs8', privateKey)),
    certificate: derOf(certificate),
  };
}

/** RFC 5280, 4.1.2.5: UTCTime through 2049, GeneralizedTime from then on. */
function validityTime(time: Date): pki.Time {
  const value = new Date(time.getTime() - time.getUTCMilliseconds());
  return new pki.Time({
    type: value.getUTCFullYear() < 2050 ? pki.TimeType.UTCTime : pki.TimeType.GeneralizedTime,
    value,
  });
}

/** The CMS signature for a rendered letter's slot. */
export async function signSlot(pdf: Bytes, key: LetterKey): Promise<Bytes> {
  const certificate = pki.Certificate.fromBER(key.certificate);
  const cms = unsignedCms(sha256(readSlot(pdf).covered), [certificate], ALGORITHM.ecdsaWithSha256);
  const privateKey = await crypto.subtle.importKey('pkcs8', key.privateKey, P256, false, ['sign']);
  const value = await crypto.subtle.sign({ ...P256, hash: 'SHA-256' }, privateKey, cms.toBeSigned);
  return cms.complete(new Uint8Array(pki.createCMSECDSASignature(value)));
}

/**
 * Shows that the certificate with this hash signed the whole file. The certificate is self-signed,
 * so it says nothing about a person: its worth is that the statement, and so every proof, names it.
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
