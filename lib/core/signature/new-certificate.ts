import * as asn1 from 'asn1js';
import * as pki from 'pkijs';
import { randomBytes } from '../bytes';
import { after, DAY } from '../time';
import { COMMON_NAME } from './certificate';

export const P256 = { name: 'ECDSA', namedCurve: 'P-256' };

export interface Certified {
  readonly privateKey: CryptoKey;
  readonly certificate: pki.Certificate;
}

/** Makes a key and a certificate that is valid for ten years, signed by `issuer` or self-signed. */
export async function newCertificate(
  commonName: string,
  now: Date,
  { issuer, isAuthority }: { issuer?: Certified; isAuthority?: boolean } = {},
): Promise<Certified> {
  const { privateKey, publicKey } = await crypto.subtle.generateKey(P256, true, ['sign', 'verify']);
  const name = new pki.RelativeDistinguishedNames({
    typesAndValues: [
      new pki.AttributeTypeAndValue({
        type: COMMON_NAME,
        value: new asn1.Utf8String({ value: commonName }),
      }),
    ],
  });
  const signatureAndCommitment = new asn1.BitString({
    valueHex: Uint8Array.of(0xc0),
    unusedBits: 6,
  });
  const purpose = isAuthority
    ? {
        extnID: pki.id_BasicConstraints,
        extnValue: new pki.BasicConstraints({ cA: true }).toSchema().toBER(),
      }
    : { extnID: pki.id_KeyUsage, extnValue: signatureAndCommitment.toBER() };
  const certificate = new pki.Certificate({
    version: 2,
    serialNumber: new asn1.Integer({ valueHex: Uint8Array.of(1, ...randomBytes(15)) }),
    issuer: issuer?.certificate.subject ?? name,
    subject: name,
    notBefore: validityTime(after(now, -DAY)),
    notAfter: validityTime(after(now, 10 * 365 * DAY)),
    extensions: [new pki.Extension({ ...purpose, critical: true })],
  });
  await certificate.subjectPublicKeyInfo.importKey(publicKey);
  await certificate.sign(issuer?.privateKey ?? privateKey, 'SHA-256');
  return { privateKey, certificate };
}

/** RFC 5280, 4.1.2.5: UTCTime through 2049, GeneralizedTime from then on. */
function validityTime(time: Date): pki.Time {
  const value = new Date(time.getTime() - time.getUTCMilliseconds());
  return new pki.Time({
    type: value.getUTCFullYear() < 2050 ? pki.TimeType.UTCTime : pki.TimeType.GeneralizedTime,
    value,
  });
}
