import * as asn1 from 'asn1js';
import * as pki from 'pkijs';
import { type Bytes, fromHex, sameBytes } from '../bytes';
import { ensure } from '../errors';
import { hash, HASHES, isSignedBy } from './algorithms';
import { derOf, fingerprintOf, itemsOf } from './certificate';

export const ATTRIBUTE = {
  contentType: '1.2.840.113549.1.9.3',
  messageDigest: '1.2.840.113549.1.9.4',
  signingTime: '1.2.840.113549.1.9.5',
  signingCertificate: '1.2.840.113549.1.9.16.2.12',
  signingCertificateV2: '1.2.840.113549.1.9.16.2.47',
  timestamp: '1.2.840.113549.1.9.16.2.14',
  adobeRevocation: '1.2.840.113583.1.1.8',
};

const MAX_CERTIFICATES = 16;

/** A CMS SignedData (RFC 5652) and one of its signers. It is parsed, but not verified. */
export interface Cms {
  readonly signed: pki.SignedData;
  readonly info: pki.SignerInfo;
  readonly certificates: readonly pki.Certificate[];
}

/** Parses a SignedData into one `Cms` for each SignerInfo, of which there may be one or two. */
export function readSigners(schema: unknown): [Cms, ...Cms[]] {
  const signed = new pki.SignedData({ schema: new pki.ContentInfo({ schema }).content });
  const certificates = (signed.certificates ?? []).filter(
    (item) => item instanceof pki.Certificate,
  );
  const [first, ...more] = signed.signerInfos.map((info) => ({ signed, info, certificates }));
  ensure(
    first && more.length <= 1 && certificates.length <= MAX_CERTIFICATES,
    'signature-unsupported',
  );
  return [first, ...more];
}

export function readCms(schema: unknown): Cms {
  const [cms, second] = readSigners(schema);
  ensure(!second, 'signature-unsupported');
  return cms;
}

export const attributeOf = (
  set: pki.SignedAndUnsignedAttributes | undefined,
  oid: string,
): unknown => set?.attributes.find(({ type }) => type === oid)?.values[0];

export const namesItsSigner = ({ info: { signedAttrs } }: Cms): boolean =>
  [ATTRIBUTE.signingCertificateV2, ATTRIBUTE.signingCertificate].some((oid) =>
    attributeOf(signedAttrs, oid),
  );

/**
 * Verifies a signature over `content`, and returns the signer's certificate. The caller must decide
 * whether to trust that certificate.
 */
export async function verifyCms(
  cms: Cms,
  content: Uint8Array,
  contentType: string,
): Promise<pki.Certificate> {
  const { signedAttrs, digestAlgorithm, signature, signatureAlgorithm: algorithm } = cms.info;
  const digest = HASHES[digestAlgorithm.algorithmId];
  ensure(digest, 'signature-unsupported');

  const signer = await signerOf(cms);
  const data = signedAttrs ? new Uint8Array(signedAttrs.encodedValue) : content;
  const holds = signer && (await isSignedBy(signer, { data, algorithm, signature, digest }));
  ensure(holds, 'signature-invalid');
  if (!signedAttrs) return signer;

  const type = attributeOf(signedAttrs, ATTRIBUTE.contentType);
  const signedDigest = attributeOf(signedAttrs, ATTRIBUTE.messageDigest);
  ensure(
    type instanceof asn1.ObjectIdentifier && type.getValue() === contentType,
    'signature-invalid',
  );
  ensure(
    signedDigest instanceof asn1.OctetString &&
      sameBytes(signedDigest.valueBlock.valueHexView, await hash(digest, content)),
    'signature-mismatch',
  );
  return signer;
}

/**
 * Finds the signer's certificate. If the signed attributes name one, the unsigned `sid` is ignored.
 */
async function signerOf(cms: Cms): Promise<pki.Certificate | undefined> {
  const { info, certificates } = cms;
  if (!namesItsSigner(cms)) {
    const id: unknown = info.sid;
    ensure(id instanceof pki.IssuerAndSerialNumber, 'signature-unsupported');
    return certificates.find(
      ({ issuer, serialNumber }) =>
        issuer.isEqual(id.issuer) && serialNumber.isEqual(id.serialNumber),
    );
  }

  // SigningCertificate(V2) holds a list of ESSCertID(v2): an optional algorithm, then the hash.
  const v2 = attributeOf(info.signedAttrs, ATTRIBUTE.signingCertificateV2);
  const list = v2 ?? attributeOf(info.signedAttrs, ATTRIBUTE.signingCertificate);
  const [first, next] = itemsOf(itemsOf(itemsOf(list)[0])[0]);
  const [named] = itemsOf(first);
  const algorithm =
    named instanceof asn1.ObjectIdentifier ? HASHES[named.getValue()] : v2 ? 'SHA-256' : 'SHA-1';
  const id = named ? next : first;
  ensure(algorithm && id instanceof asn1.OctetString, 'signature-invalid');
  for (const certificate of certificates) {
    if (sameBytes(await hash(algorithm, derOf(certificate)), id.valueBlock.valueHexView))
      return certificate;
  }
  return undefined;
}

/** A detached PAdES B-B signature (ETSI EN 319 142-1) that lacks only its signature value. */
export interface UnsignedCms {
  readonly toBeSigned: Bytes;
  complete(signature: Bytes): Bytes;
}

/**
 * Prepares a signature over a SHA-256 `digest`, with the first of `certificates` as the signer. The
 * same input always gives the same bytes.
 */
export function unsignedCms(
  digest: string,
  certificates: readonly [pki.Certificate, ...pki.Certificate[]],
  algorithm: string,
): UnsignedCms {
  const [signer] = certificates;
  const octets = (hex: string): asn1.OctetString =>
    new asn1.OctetString({ valueHex: fromHex(hex) });
  const sequenceOf = (item: asn1.BaseBlock): asn1.Sequence => new asn1.Sequence({ value: [item] });
  // In the order that DER demands of a set: by encoding, which here is by length.
  const attributes = [
    {
      type: ATTRIBUTE.contentType,
      values: [new asn1.ObjectIdentifier({ value: pki.ContentInfo.DATA })],
    },
    { type: ATTRIBUTE.messageDigest, values: [octets(digest)] },
    {
      type: ATTRIBUTE.signingCertificateV2,
      values: [sequenceOf(sequenceOf(sequenceOf(octets(fingerprintOf(signer)))))],
    },
  ].map((attribute) => new pki.Attribute(attribute));
  const sha256 = new pki.AlgorithmIdentifier({ algorithmId: pki.id_sha256 });

  const complete = (signature: Bytes): Bytes => {
    const info = new pki.SignerInfo({
      version: 1,
      sid: new pki.IssuerAndSerialNumber({
        issuer: signer.issuer,
        serialNumber: signer.serialNumber,
      }),
      digestAlgorithm: sha256,
      signedAttrs: new pki.SignedAndUnsignedAttributes({ type: 0, attributes }),
      signatureAlgorithm: new pki.AlgorithmIdentifier({ algorithmId: algorithm }),
      signature: new asn1.OctetString({ valueHex: signature }),
    });
    const signed = new pki.SignedData({
      version: 1,
      digestAlgorithms: [sha256],
      encapContentInfo: new pki.EncapsulatedContentInfo({ eContentType: pki.ContentInfo.DATA }),
      certificates: [...certificates],
      signerInfos: [info],
    });
    const content: unknown = signed.toSchema();
    const whole = new pki.ContentInfo({ contentType: pki.ContentInfo.SIGNED_DATA, content });
    return new Uint8Array(whole.toSchema().toBER());
  };
  const set = new asn1.Set({ value: attributes.map((attribute) => attribute.toSchema()) });
  return { toBeSigned: new Uint8Array(set.toBER()), complete };
}
