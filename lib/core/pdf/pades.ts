import * as asn1 from 'asn1js';
import * as pki from 'pkijs';
import { type Bytes, fromHex, randomBytes } from '../bytes';
import { ensure, failingAs } from '../errors';
import { sha256 } from '../keys/hash';
import { after, DAY } from '../time';
import { fillSlot, readSlot } from './signature-slot';

/** Signs one letter and is then dropped. Its private half cannot be exported. */
export interface LetterKey {
  readonly privateKey: CryptoKey;
  readonly certificate: pki.Certificate;
  readonly certificateHash: string;
}

const OID = {
  commonName: '2.5.4.3',
  keyUsage: '2.5.29.15',
  contentType: '1.2.840.113549.1.9.3',
  messageDigest: '1.2.840.113549.1.9.4',
  signingCertificateV2: '1.2.840.113549.1.9.16.2.47',
};

const hashOf = (certificate: pki.Certificate): string =>
  sha256(new Uint8Array(certificate.toSchema().toBER()));

export async function newLetterKey(caseId: string, now: Date): Promise<LetterKey> {
  const { privateKey, publicKey } = await crypto.subtle.generateKey(
    { name: 'ECDSA', namedCurve: 'P-256' },
    false,
    ['sign', 'verify'],
  );
  // Named after the request. A PDF reader shows this as the signer, and nobody checked a name.
  const name = new pki.RelativeDistinguishedNames({
    typesAndValues: [
      new pki.AttributeTypeAndValue({
        type: OID.commonName,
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
        extnID: OID.keyUsage,
        critical: true,
        extnValue: signatureAndCommitment.toBER(),
      }),
    ],
  });
  await certificate.subjectPublicKeyInfo.importKey(publicKey);
  await certificate.sign(privateKey, 'SHA-256');
  return { privateKey, certificate, certificateHash: hashOf(certificate) };
}

/** RFC 5280, 4.1.2.5: UTCTime through 2049, GeneralizedTime from then on. */
function validityTime(time: Date): pki.Time {
  const value = new Date(time.getTime() - time.getUTCMilliseconds());
  return new pki.Time({
    type: value.getUTCFullYear() < 2050 ? pki.TimeType.UTCTime : pki.TimeType.GeneralizedTime,
    value,
  });
}

/** PAdES B-B (ETSI EN 319 142-1): a detached CMS signature that names its own certificate. */
export async function signPdf(pdf: Bytes, key: LetterKey): Promise<Bytes> {
  const { certificate, certificateHash, privateKey } = key;
  const octets = (hex: string): asn1.OctetString =>
    new asn1.OctetString({ valueHex: fromHex(hex) });
  const sequenceOf = (item: asn1.BaseBlock): asn1.Sequence => new asn1.Sequence({ value: [item] });
  // In the order that DER demands of a set: by encoding, which here is by length.
  const attributes = [
    { type: OID.contentType, values: [new asn1.ObjectIdentifier({ value: pki.ContentInfo.DATA })] },
    { type: OID.messageDigest, values: [octets(sha256(readSlot(pdf).covered))] },
    {
      type: OID.signingCertificateV2,
      values: [sequenceOf(sequenceOf(sequenceOf(octets(certificateHash))))],
    },
  ].map((attribute) => new pki.Attribute(attribute));

  const signed = new pki.SignedData({
    version: 1,
    encapContentInfo: new pki.EncapsulatedContentInfo({ eContentType: pki.ContentInfo.DATA }),
    certificates: [certificate],
    signerInfos: [
      new pki.SignerInfo({
        version: 1,
        sid: new pki.IssuerAndSerialNumber({
          issuer: certificate.issuer,
          serialNumber: certificate.serialNumber,
        }),
        signedAttrs: new pki.SignedAndUnsignedAttributes({ type: 0, attributes }),
      }),
    ],
  });
  await signed.sign(privateKey, 0, 'SHA-256');
  const cms = new pki.ContentInfo({
    contentType: pki.ContentInfo.SIGNED_DATA,
    content: signed.toSchema(true),
  });
  return fillSlot(pdf, new Uint8Array(cms.toSchema().toBER()));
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
    const signed = new pki.SignedData({ schema: new pki.ContentInfo({ schema: result }).content });
    // With content of its own, the signature would be checked against that and not the file.
    ensure(!signed.encapContentInfo.eContent, invalid);
    ensure(signed.signerInfos.length === 1 && signed.certificates?.length === 1, invalid);

    const { signatureVerified, signerCertificate } = await signed.verify({
      signer: 0,
      data: covered.buffer,
      extendedMode: true,
    });
    ensure(signatureVerified && signerCertificate, invalid);
    ensure(hashOf(signerCertificate) === certificateHash, invalid);
  });
}
