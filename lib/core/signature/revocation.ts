import * as asn1 from 'asn1js';
import * as pki from 'pkijs';
import { type Bytes, sameBytes } from '../bytes';
import { DAY, toInstant } from '../time';
import { hash, HASHES } from './algorithms';
import { hasIssued, isValidAt, itemsOf, parseDer, purposesOf, vouchesFor } from './certificate';
import { ATTRIBUTE, attributeOf, type Cms } from './cms';

/**
 * The DER data that came with a signature. An item is trusted only if its own signature verifies.
 */
export interface ValidationData {
  readonly certificates: readonly Bytes[];
  readonly crls: readonly Bytes[];
  /** OCSP responses. */
  readonly responses: readonly Bytes[];
}

export type Revocation =
  | { readonly status: 'unchecked' }
  /** `time` is when the issuer last vouched for the certificate, or when it revoked it. */
  | { readonly status: 'good' | 'revoked'; readonly time: string };

interface Statement {
  readonly asOf: Date;
  readonly revokedAt?: Date;
}

export interface Issued {
  readonly certificate: pki.Certificate;
  readonly issuer: pki.Certificate;
  /** Other certificates, which may include that of an OCSP responder. */
  readonly helpers: readonly pki.Certificate[];
}

const OCSP_SIGNING = '1.3.6.1.5.5.7.3.9';
const MAX_ITEMS = 32;
const MAX_BYTES = 2_000_000;

/** Parses each item with `read`, and drops those that cannot be parsed. */
export const readable = <T>(items: readonly Bytes[], read: (der: Bytes) => T): T[] =>
  items.flatMap((der) => {
    try {
      return read(der);
    } catch {
      return [];
    }
  });

/**
 * Returns a certificate's revocation status at `time`, from the CRLs and OCSP responses that the
 * file carries. Nothing is fetched.
 */
export async function revocationAt(
  time: Date,
  issued: Issued,
  stored: ValidationData,
  cms: Cms,
): Promise<Revocation> {
  const sources = [
    [byCrl, [...stored.crls, ...archived(cms, 0)]],
    [byOcsp, [...stored.responses, ...archived(cms, 1)]],
  ] as const;
  const statements: Statement[] = [];
  let room = MAX_BYTES;
  for (const [read, items] of sources) {
    for (const der of items) {
      // Items beyond the size limit are skipped. The others can still prove a revocation, but the
      // result can then no longer be `good`.
      room -= der.length;
      const statement = room >= 0 && (await read(der, issued).catch(() => undefined));
      if (statement) statements.push(statement);
    }
  }

  const revokedAt = statements.find(({ revokedAt }) => revokedAt && revokedAt <= time)?.revokedAt;
  if (revokedAt) return { status: 'revoked', time: toInstant(revokedAt) };
  // An issuer has a day to publish a revocation (eIDAS, Article 24(3)), and may drop it once the
  // certificate expires. So only data from a day before `time` up to the expiry counts.
  const fresh = statements
    .filter(({ asOf }) => +asOf >= +time - DAY && isValidAt(issued.certificate, asOf))
    .map(({ asOf, revokedAt }) => toInstant(revokedAt ? time : asOf));
  const latest = fresh.sort().at(-1);
  return latest && room >= 0 ? { status: 'good', time: latest } : { status: 'unchecked' };
}

/**
 * Reads the signed attribute in which Adobe's tools keep revocation data: CRLs under tag 0, and
 * OCSP responses under tag 1.
 */
function archived({ info }: Cms, tag: number): Bytes[] {
  const tagged = itemsOf(attributeOf(info.signedAttrs, ATTRIBUTE.adobeRevocation)).find(
    (item) => item instanceof asn1.Constructed && item.idBlock.tagNumber === tag,
  );
  return itemsOf(tagged instanceof asn1.Constructed && tagged.valueBlock.value[0])
    .slice(0, MAX_ITEMS)
    .filter((item) => item instanceof asn1.Sequence)
    .map((item) => new Uint8Array(item.valueBeforeDecodeView));
}

async function byCrl(der: Bytes, { certificate, issuer }: Issued): Promise<Statement | undefined> {
  const crl = new pki.CertificateRevocationList({ schema: parseDer(der) });
  if (!(await hasIssued(issuer, crl))) return undefined;
  const revokedAt = crl.revokedCertificates?.find(({ userCertificate }) =>
    userCertificate.isEqual(certificate.serialNumber),
  )?.revocationDate.value;
  // A critical extension narrows a CRL's scope, so a certificate's absence from it proves nothing.
  const partial = crl.crlExtensions?.extensions.some(({ critical }) => critical);
  return revokedAt || !partial ? { asOf: crl.thisUpdate.value, revokedAt } : undefined;
}

async function byOcsp(der: Bytes, issued: Issued): Promise<Statement | undefined> {
  const inner = pki.OCSPResponse.fromBER(der).responseBytes?.response.getValue();
  const response = pki.BasicOCSPResponse.fromBER(inner ?? der);
  if (!(await isAuthorised(response, issued))) return undefined;

  const key = issued.issuer.subjectPublicKeyInfo.subjectPublicKey.valueBlock.valueHexView;
  for (const single of response.tbsResponseData.responses) {
    const { hashAlgorithm, issuerKeyHash, serialNumber } = single.certID;
    if (!serialNumber.isEqual(issued.certificate.serialNumber)) continue;
    const keyHash = await hash(HASHES[hashAlgorithm.algorithmId] ?? 'SHA-1', key);
    if (!sameBytes(keyHash, issuerKeyHash.valueBlock.valueHexView)) continue;

    // RFC 6960, 4.2.1: [0] is good, and [1] is revoked, with the time first.
    const status: unknown = single.certStatus;
    if (status instanceof asn1.Primitive && status.idBlock.tagNumber === 0)
      return { asOf: single.thisUpdate };
    const [since] = status instanceof asn1.Constructed ? status.valueBlock.value : [];
    if (since instanceof asn1.GeneralizedTime)
      return { asOf: single.thisUpdate, revokedAt: since.toDate() };
  }
  return undefined;
}

/**
 * Whether the response was signed by the issuer, or by a responder that the issuer certified for
 * OCSP (RFC 6960, 4.2.2.2).
 */
async function isAuthorised(
  response: pki.BasicOCSPResponse,
  { issuer, helpers }: Issued,
): Promise<boolean> {
  const { tbsResponseData, signatureAlgorithm: algorithm, signature, certs = [] } = response;
  const signed = { data: tbsResponseData.tbsView, algorithm, signature };
  if (await vouchesFor(issuer, signed)) return true;
  for (const responder of [...certs.slice(0, MAX_ITEMS), ...helpers]) {
    const appointed =
      purposesOf(responder).includes(OCSP_SIGNING) &&
      isValidAt(responder, tbsResponseData.producedAt) &&
      (await hasIssued(issuer, responder));
    if (appointed && (await vouchesFor(responder, signed))) return true;
  }
  return false;
}
