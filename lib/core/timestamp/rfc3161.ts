import * as asn1 from 'asn1js';
import * as pki from 'pkijs';
import { type Bytes, fromHex, randomBytes, sameBytes, toHex } from '../bytes';
import { ensure, failingAs } from '../errors';
import { cleanLine } from '../text/line';
import { toInstant } from '../time';
import { type Fetch, fetchSmall } from './fetch-small';

/** A token that is sound in itself. Whether its signer deserves trust is `isTrusted`'s question. */
export interface Token {
  readonly time: string;
  /** The signer's own claim. */
  readonly authority: string;
  readonly nonce?: string;
  readonly signer: pki.Certificate;
  readonly certificates: readonly pki.Certificate[];
}

const OID = {
  commonName: '2.5.4.3',
  contentType: '1.2.840.113549.1.9.3',
  messageDigest: '1.2.840.113549.1.9.4',
  signingCertificate: '1.2.840.113549.1.9.16.2.12',
  signingCertificateV2: '1.2.840.113549.1.9.16.2.47',
  timeStamping: '1.3.6.1.5.5.7.3.8',
};

const HASHES: Partial<Record<string, string>> = {
  [pki.id_sha256]: 'SHA-256',
  [pki.id_sha384]: 'SHA-384',
  [pki.id_sha512]: 'SHA-512',
};

const MAX_RESPONSE_BYTES = 64 * 1024;
const MAX_CERTIFICATES = 8;

const derOf = (certificate: pki.Certificate): Bytes =>
  new Uint8Array(certificate.toSchema().toBER());
const hash = async (algorithm: string, data: BufferSource): Promise<Bytes> =>
  new Uint8Array(await crypto.subtle.digest(algorithm, data));

/** Gets a response (`.tsr`) for a SHA-256 digest, and keeps it only if it answers this very query. */
export async function requestToken(url: string, digest: string, fetch: Fetch): Promise<Bytes> {
  const nonce = Uint8Array.of(1, ...randomBytes(15));
  const query = new pki.TimeStampReq({
    version: 1,
    messageImprint: new pki.MessageImprint({
      hashAlgorithm: new pki.AlgorithmIdentifier({
        algorithmId: pki.id_sha256,
        algorithmParams: new asn1.Null(),
      }),
      hashedMessage: new asn1.OctetString({ valueHex: fromHex(digest) }),
    }),
    nonce: new asn1.Integer({ valueHex: nonce }),
    certReq: true,
  });
  const init = {
    method: 'POST',
    headers: { 'Content-Type': 'application/timestamp-query' },
    body: query.toSchema().toBER(),
  };
  const response = await failingAs('authority-unreachable', () =>
    fetchSmall(fetch, url, init, MAX_RESPONSE_BYTES),
  );
  ensure((await verifyToken(response, digest)).nonce === toHex(nonce), 'tsr-for-other-file');
  return response;
}

/** The checks of RFC 3161, 2.4.2. The library's own leaves out the key usage and the ESSCertID. */
export function verifyToken(response: Bytes, digest: string): Promise<Token> {
  return failingAs('tsr-invalid', async () => {
    ensure(response.length <= MAX_RESPONSE_BYTES, 'tsr-invalid');
    const { status, timeStampToken } = pki.TimeStampResp.fromBER(response);
    ensure(
      [pki.PKIStatus.granted, pki.PKIStatus.grantedWithMods].includes(status.status) &&
        timeStampToken,
      'tsr-invalid',
    );
    const signed = new pki.SignedData({ schema: timeStampToken.content });
    const content = signed.encapContentInfo.eContent?.getValue();
    const certificates = (signed.certificates ?? []).filter(
      (item) => item instanceof pki.Certificate,
    );
    const [signerInfo, second] = signed.signerInfos;
    ensure(
      content && signerInfo && !second && certificates.length <= MAX_CERTIFICATES,
      'tsr-invalid',
    );
    const signer = await verifySigner(signerInfo, content, certificates);

    const { messageImprint, genTime, nonce } = pki.TSTInfo.fromBER(content);
    const imprint = toHex(messageImprint.hashedMessage.valueBlock.valueHexView);
    ensure(
      messageImprint.hashAlgorithm.algorithmId === pki.id_sha256 && imprint === digest,
      'tsr-for-other-file',
    );
    ensure(mayStamp(signer, genTime), 'tsr-usage');

    const name = signer.subject.typesAndValues.find(({ type }) => type === OID.commonName)?.value
      .valueBlock.value;
    const authority = cleanLine(typeof name === 'string' ? name : '').slice(0, 100);
    return {
      time: toInstant(genTime),
      authority,
      nonce: nonce && toHex(nonce.valueBlock.valueHexView),
      signer,
      certificates,
    };
  });
}

/** The signer is the certificate that the signed attributes name, whatever the unsigned fields say. */
async function verifySigner(
  info: pki.SignerInfo,
  content: ArrayBuffer,
  certificates: pki.Certificate[],
): Promise<pki.Certificate> {
  const { signedAttrs, digestAlgorithm, signature, signatureAlgorithm } = info;
  const attribute = (oid: string): unknown =>
    signedAttrs?.attributes.find(({ type }) => type === oid)?.values[0];
  const [type, digest] = [attribute(OID.contentType), attribute(OID.messageDigest)];
  const algorithm = HASHES[digestAlgorithm.algorithmId];
  ensure(signedAttrs && algorithm, 'tsr-invalid');
  ensure(
    type instanceof asn1.ObjectIdentifier && type.getValue() === pki.id_eContentType_TSTInfo,
    'tsr-invalid',
  );
  ensure(
    digest instanceof asn1.OctetString &&
      sameBytes(digest.valueBlock.valueHexView, await hash(algorithm, content)),
    'tsr-invalid',
  );

  // SigningCertificate(V2) holds a list of ESSCertID(v2): an optional algorithm, then the hash.
  const v2 = attribute(OID.signingCertificateV2);
  const [first, next] = itemsOf(itemsOf(itemsOf(v2 ?? attribute(OID.signingCertificate))[0])[0]);
  const [named] = itemsOf(first);
  const idAlgorithm =
    named instanceof asn1.ObjectIdentifier ? HASHES[named.getValue()] : v2 ? 'SHA-256' : 'SHA-1';
  const id = named ? next : first;
  ensure(idAlgorithm && id instanceof asn1.OctetString, 'tsr-invalid');

  for (const certificate of certificates) {
    if (!sameBytes(await hash(idAlgorithm, derOf(certificate)), id.valueBlock.valueHexView))
      continue;
    const key = certificate.subjectPublicKeyInfo;
    const plainRsa = !pki.getHashAlgorithm(signatureAlgorithm);
    if (
      await pki
        .getCrypto(true)
        .verifyWithPublicKey(
          signedAttrs.encodedValue,
          signature,
          key,
          signatureAlgorithm,
          plainRsa ? algorithm : undefined,
        )
    ) {
      return certificate;
    }
  }
  ensure(false, 'tsr-invalid');
}

const itemsOf = (value: unknown): unknown[] =>
  value instanceof asn1.Sequence ? value.valueBlock.value : [];

/** RFC 3161, 2.3: timeStamping is the certificate's only extended key usage, and is critical. */
function mayStamp({ extensions, notBefore, notAfter }: pki.Certificate, time: Date): boolean {
  const usage = extensions?.find(({ extnID }) => extnID === pki.id_ExtKeyUsage);
  const purposes: unknown = usage?.parsedValue;
  const dedicated =
    purposes instanceof pki.ExtKeyUsage && purposes.keyPurposes.join() === OID.timeStamping;
  return dedicated && usage?.critical === true && notBefore.value <= time && time <= notAfter.value;
}

/** Whether the signer is an anchor, or chained to one when it signed. Revocation is not checked. */
export async function isTrusted(
  { signer, certificates, time }: Token,
  anchors: readonly Bytes[],
): Promise<boolean> {
  if (anchors.some((anchor) => sameBytes(anchor, derOf(signer)))) return true;
  const trusted = anchors.map((anchor) => pki.Certificate.fromBER(anchor));
  const at = new Date(time);

  let candidates = [...trusted, ...certificates];
  for (let subject = signer, below = 0; ; below++) {
    const issuer = await issuerOf(
      subject,
      candidates.filter((candidate) => mayIssue(candidate, at, below)),
    );
    if (!issuer || trusted.includes(issuer)) return issuer !== undefined;
    candidates = candidates.filter((candidate) => candidate !== issuer);
    subject = issuer;
  }
}

async function issuerOf(
  subject: pki.Certificate,
  candidates: readonly pki.Certificate[],
): Promise<pki.Certificate | undefined> {
  for (const candidate of candidates) {
    if (
      candidate.subject.isEqual(subject.issuer) &&
      (await subject.verify(candidate).catch(() => false))
    )
      return candidate;
  }
  return undefined;
}

function mayIssue(certificate: pki.Certificate, time: Date, authoritiesBelow: number): boolean {
  const constraints: unknown = certificate.extensions?.find(
    ({ extnID }) => extnID === pki.id_BasicConstraints,
  )?.parsedValue;
  if (!(constraints instanceof pki.BasicConstraints) || !constraints.cA) return false;
  const { pathLenConstraint } = constraints;
  const shortEnough =
    typeof pathLenConstraint !== 'number' || authoritiesBelow <= pathLenConstraint;
  return shortEnough && certificate.notBefore.value <= time && time <= certificate.notAfter.value;
}
