import * as asn1 from 'asn1js';
import * as pki from 'pkijs';
import type { Bytes } from '../bytes';
import { sha256 } from '../keys/hash';
import { cleanLine } from '../text/line';
import { isSignedBy, type Signed } from './algorithms';

export const COMMON_NAME = '2.5.4.3';
const QC_STATEMENTS = '1.3.6.1.5.5.7.1.3';
const QC_COMPLIANCE = '0.4.0.1862.1.1';

const ATTRIBUTES: Partial<Record<string, string>> = {
  [COMMON_NAME]: 'CN',
  '2.5.4.4': 'SN',
  '2.5.4.5': 'serialNumber',
  '2.5.4.6': 'C',
  '2.5.4.7': 'L',
  '2.5.4.10': 'O',
  '2.5.4.11': 'OU',
  '2.5.4.12': 'title',
  '2.5.4.42': 'GN',
  '2.5.4.65': 'pseudonym',
  '1.2.840.113549.1.9.1': 'email',
};

export const derOf = (certificate: pki.Certificate): Bytes =>
  new Uint8Array(certificate.toSchema().toBER());

export const fingerprintOf = (certificate: pki.Certificate): string => sha256(derOf(certificate));

/** For finding an issuer among thousands without parsing each. */
export const nameDigest = (name: pki.RelativeDistinguishedNames): string =>
  sha256(new Uint8Array(name.valueBeforeDecode));

export const itemsOf = (value: unknown): unknown[] =>
  value instanceof asn1.Sequence ? value.valueBlock.value : [];

/** A name's parts, as text that is safe to show. They are the certificate's own claim. */
export const attributesOf = (name: pki.RelativeDistinguishedNames): [string, string][] =>
  name.typesAndValues.map(({ type, value }) => {
    const text: unknown = value.valueBlock.value;
    return [
      ATTRIBUTES[type] ?? type,
      cleanLine(typeof text === 'string' ? text : '').slice(0, 200),
    ];
  });

export function commonName(name: pki.RelativeDistinguishedNames): string {
  const { CN, GN, SN, O } = Object.fromEntries(attributesOf(name));
  return CN ?? ([GN, SN].join(' ').trim() || (O ?? ''));
}

export const extensionOf = (
  { extensions }: pki.Certificate,
  oid: string,
): pki.Extension | undefined => extensions?.find(({ extnID }) => extnID === oid);

export function purposesOf(certificate: pki.Certificate): string[] {
  const usage: unknown = extensionOf(certificate, pki.id_ExtKeyUsage)?.parsedValue;
  return usage instanceof pki.ExtKeyUsage ? usage.keyPurposes : [];
}

export const KEY_USAGE = { commit: 0x40, issue: 0x04 };

/** A certificate without the extension allows every use (RFC 5280, 4.2.1.3). */
export function allows(certificate: pki.Certificate, use: keyof typeof KEY_USAGE): boolean {
  const extension = extensionOf(certificate, pki.id_KeyUsage);
  const bits: unknown = extension?.parsedValue;
  const [first = 0] = bits instanceof asn1.BitString ? bits.valueBlock.valueHexView : [];
  return !extension || (first & KEY_USAGE[use]) !== 0;
}

/** ETSI EN 319 412-5, 4.2.1. It is a claim, and means something only under a listed issuer. */
export function claimsQualified(certificate: pki.Certificate): boolean {
  const value = extensionOf(certificate, QC_STATEMENTS)?.extnValue.valueBlock.valueHexView;
  return itemsOf(value && asn1.fromBER(value).result)
    .map((statement) => itemsOf(statement)[0])
    .some((id) => id instanceof asn1.ObjectIdentifier && id.getValue() === QC_COMPLIANCE);
}

export const isValidAt = ({ notBefore, notAfter }: pki.Certificate, time: Date): boolean =>
  notBefore.value <= time && time <= notAfter.value;

/** For whatever only adds trust, where an algorithm that we lack adds none. */
export const vouchesFor = (issuer: pki.Certificate, signed: Signed): Promise<boolean> =>
  isSignedBy(issuer, signed).catch(() => false);

export const hasIssued = async (
  issuer: pki.Certificate,
  subject: pki.Certificate | pki.CertificateRevocationList,
): Promise<boolean> =>
  issuer.subject.isEqual(subject.issuer) &&
  vouchesFor(issuer, {
    data: subject.tbsView,
    algorithm: subject.signatureAlgorithm,
    signature: subject.signatureValue,
  });

/**
 * The issuers from `leaf` up to one of `anchors`, nearest first, each entitled to issue at `time`.
 * Name constraints, policies and the revocation of issuers are not checked.
 */
export async function pathToAnchor(
  leaf: pki.Certificate,
  helpers: readonly pki.Certificate[],
  anchors: readonly pki.Certificate[],
  time: Date,
): Promise<pki.Certificate[] | undefined> {
  const path: pki.Certificate[] = [];
  const issuerOf = async (subject: pki.Certificate): Promise<pki.Certificate | undefined> => {
    for (const candidate of [...anchors, ...helpers]) {
      const eligible = !path.includes(candidate) && mayIssue(candidate, time, path.length);
      if (eligible && (await hasIssued(candidate, subject))) return candidate;
    }
    return undefined;
  };
  for (let issuer = await issuerOf(leaf); issuer; issuer = await issuerOf(issuer)) {
    path.push(issuer);
    if (anchors.includes(issuer)) return path;
  }
  return undefined;
}

const MAX_ISSUERS = 6;

function mayIssue(certificate: pki.Certificate, time: Date, issuersBelow: number): boolean {
  const constraints: unknown = extensionOf(certificate, pki.id_BasicConstraints)?.parsedValue;
  if (!(constraints instanceof pki.BasicConstraints) || !constraints.cA) return false;
  const { pathLenConstraint } = constraints;
  const most = typeof pathLenConstraint === 'number' ? pathLenConstraint : Infinity;
  return (
    issuersBelow <= Math.min(most, MAX_ISSUERS) &&
    allows(certificate, 'issue') &&
    isValidAt(certificate, time)
  );
}
