import * as asn1 from 'asn1js';
import * as pki from 'pkijs';
import type { Bytes } from '../bytes';
import { sha256 } from '../keys/hash';
import { cleanLine } from '../text/line';
import { isSignedBy, type Signed } from './algorithms';

export const COMMON_NAME = '2.5.4.3';
const QC = {
  statements: '1.3.6.1.5.5.7.1.3',
  compliance: '0.4.0.1862.1.1',
  type: '0.4.0.1862.1.6',
  signature: '0.4.0.1862.1.6.1',
};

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

/**
 * Parses DER with a raised limit on nodes. The library's default rejects a revocation list of more
 * than 1,500 entries, and this limit allows about 40,000.
 */
export const parseDer = (der: Uint8Array): unknown =>
  asn1.fromBER(der, { maxNodes: 300_000 }).result;

export const derOf = (certificate: pki.Certificate): Bytes =>
  new Uint8Array(certificate.toSchema().toBER());

export const fingerprintOf = (certificate: pki.Certificate): string => sha256(derOf(certificate));

/**
 * Hashes a name, so that an issuer can be found among thousands without parsing each certificate.
 */
export const nameDigest = (name: pki.RelativeDistinguishedNames): string =>
  sha256(new Uint8Array(name.valueBeforeDecode));

export const itemsOf = (value: unknown): unknown[] =>
  value instanceof asn1.Sequence ? value.valueBlock.value : [];

/**
 * Returns a name's attributes as text that is safe to show. They are only what the certificate
 * claims.
 */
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

export const certificateExtension = (
  { extensions }: pki.Certificate,
  oid: string,
): pki.Extension | undefined => extensions?.find(({ extnID }) => extnID === oid);

/**
 * Returns an extension's parsed value, or undefined if it is absent or malformed. The library
 * parses on first access, and throws at that point for a malformed value.
 */
export function valueOf(certificate: pki.Certificate, oid: string): unknown {
  try {
    return certificateExtension(certificate, oid)?.parsedValue;
  } catch {
    return undefined;
  }
}

export function purposesOf(certificate: pki.Certificate): string[] {
  const usage = valueOf(certificate, pki.id_ExtKeyUsage);
  return usage instanceof pki.ExtKeyUsage ? usage.keyPurposes : [];
}

export function keyUsageOf(certificate: pki.Certificate, bit: number): boolean {
  const bits = valueOf(certificate, pki.id_KeyUsage);
  const byte = bits instanceof asn1.BitString ? bits.valueBlock.valueHexView[bit >> 3] : 0;
  return ((byte ?? 0) & (0x80 >> (bit & 7))) !== 0;
}

/**
 * Whether the key usage allows signing documents (`commit`, the nonRepudiation bit) or issuing
 * certificates (`issue`). A certificate without the extension allows every use (RFC 5280, 4.2.1.3).
 */
export const allows = (certificate: pki.Certificate, use: 'commit' | 'issue'): boolean =>
  !certificateExtension(certificate, pki.id_KeyUsage) ||
  keyUsageOf(certificate, use === 'commit' ? 1 : 5);

/**
 * Whether the certificate claims to be qualified, and to be for a person's signature rather than a
 * seal or a website (ETSI EN 319 412-5, 4.2). The claim means something only if the issuer is on a
 * trusted list.
 */
export function claimsQualified(certificate: pki.Certificate): boolean {
  const found = valueOf(certificate, QC.statements);
  const statements = new Map(
    (found instanceof pki.QCStatements ? found.values : []).map(
      ({ id, type }): [string, unknown] => [id, type],
    ),
  );
  const forSignatures = itemsOf(statements.get(QC.type)).some(
    (type) => type instanceof asn1.ObjectIdentifier && type.getValue() === QC.signature,
  );
  return statements.has(QC.compliance) && (forSignatures || !statements.has(QC.type));
}

export const isValidAt = ({ notBefore, notAfter }: pki.Certificate, time: Date): boolean =>
  notBefore.value <= time && time <= notAfter.value;

/**
 * Like `isSignedBy`, but returns false instead of throwing. Use it for signatures that can only add
 * trust, where an unsupported algorithm simply adds none.
 */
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
 * Returns the chain of issuers from `leaf` up to one of `anchors`, nearest first, or undefined if
 * there is none. `helpers` are untrusted certificates that may serve as intermediates. Each issuer
 * must be entitled to issue at `time`. Name constraints, policies and the revocation of issuers are
 * not checked.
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
  const constraints = valueOf(certificate, pki.id_BasicConstraints);
  if (!(constraints instanceof pki.BasicConstraints) || !constraints.cA) return false;
  const { pathLenConstraint } = constraints;
  const most = typeof pathLenConstraint === 'number' ? pathLenConstraint : Infinity;
  return (
    issuersBelow <= Math.min(most, MAX_ISSUERS) &&
    allows(certificate, 'issue') &&
    isValidAt(certificate, time)
  );
}
