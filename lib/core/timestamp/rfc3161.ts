import * as asn1 from 'asn1js';
import * as pki from 'pkijs';
import { type Bytes, fromHex, randomBytes, sameBytes, toHex } from '../bytes';
import { ensure, failingAs, HandbackError } from '../errors';
import { hash, HASHES } from '../signature/algorithms';
import {
  certificateExtension,
  commonName,
  derOf,
  isValidAt,
  pathToAnchor,
  purposesOf,
} from '../signature/certificate';
import { namesItsSigner, readCms, verifyCms } from '../signature/cms';
import { toInstant } from '../time';
import { type Fetch, fetchSmall } from './fetch-small';

/**
 * A token whose signature is valid. `isByTrustedAuthority` decides whether its signer is trusted.
 */
export interface TimestampToken {
  readonly time: string;
  /** The name in the signer's certificate, which is only the signer's own claim. */
  readonly authority: string;
  readonly nonce?: string;
  readonly signer: pki.Certificate;
  readonly certificates: readonly pki.Certificate[];
}

const TIME_STAMPING = '1.3.6.1.5.5.7.3.8';
const MAX_RESPONSE_BYTES = 64 * 1024;

/**
 * Requests a timestamp response (`.tsr`) for a SHA-256 digest. Throws unless the response is valid
 * and carries this request's nonce.
 */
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

/** Verifies a timestamp response (`.tsr`) for a SHA-256 digest, and returns its token. */
export function verifyToken(response: Bytes, digest: string): Promise<TimestampToken> {
  return failingAs('tsr-invalid', () => {
    ensure(response.length <= MAX_RESPONSE_BYTES, 'tsr-invalid');
    const { status, timeStampToken } = pki.TimeStampResp.fromBER(response);
    ensure(
      [pki.PKIStatus.granted, pki.PKIStatus.grantedWithMods].includes(status.status) &&
        timeStampToken,
      'tsr-invalid',
    );
    return checkToken(timeStampToken.toSchema(), (algorithm) =>
      algorithm === 'SHA-256' ? digest : undefined,
    );
  });
}

/** Verifies a token that is embedded in a signed PDF. It must stamp `data`, with any SHA-2 hash. */
export const verifyEmbeddedToken = (schema: unknown, data: Uint8Array): Promise<TimestampToken> =>
  failingAs('tsr-invalid', () =>
    checkToken(schema, async (algorithm) => toHex(await hash(algorithm, data))),
  );

/**
 * Runs the checks of RFC 3161, 2.4.2. The library's own verification skips the key usage and the
 * ESSCertID.
 */
async function checkToken(
  schema: unknown,
  digestBy: (algorithm: string) => string | undefined | Promise<string>,
): Promise<TimestampToken> {
  const { cms, content, signer } = await signedContent(schema).catch((cause: unknown) => {
    throw new HandbackError('tsr-invalid', {}, { cause });
  });
  const { messageImprint, genTime, nonce } = pki.TSTInfo.fromBER(content);
  const algorithm = HASHES[messageImprint.hashAlgorithm.algorithmId];
  const imprint = toHex(messageImprint.hashedMessage.valueBlock.valueHexView);
  ensure(algorithm && imprint === (await digestBy(algorithm)), 'tsr-for-other-file');
  ensure(mayStamp(signer, genTime), 'tsr-usage');
  return {
    time: toInstant(genTime),
    authority: commonName(signer.subject),
    nonce: nonce && toHex(nonce.valueBlock.valueHexView),
    signer,
    certificates: cms.certificates,
  };
}

async function signedContent(schema: unknown) {
  const cms = readCms(schema);
  const content = cms.signed.encapContentInfo.eContent?.getValue();
  ensure(content && namesItsSigner(cms), 'tsr-invalid');
  const signer = await verifyCms(cms, new Uint8Array(content), pki.id_eContentType_TSTInfo);
  return { cms, content, signer };
}

/** RFC 3161, 2.3: timeStamping is the certificate's only extended key usage, and is critical. */
const mayStamp = (certificate: pki.Certificate, time: Date): boolean =>
  purposesOf(certificate).join() === TIME_STAMPING &&
  certificateExtension(certificate, pki.id_ExtKeyUsage)?.critical === true &&
  isValidAt(certificate, time);

/**
 * Whether the token's signer is one of `anchors`, or had a valid chain to one at the time of
 * signing. Revocation is not checked.
 */
export async function isByTrustedAuthority(
  { signer, certificates, time }: TimestampToken,
  anchors: readonly Bytes[],
): Promise<boolean> {
  if (anchors.some((anchor) => sameBytes(anchor, derOf(signer)))) return true;
  const trusted = anchors.map((anchor) => pki.Certificate.fromBER(anchor));
  return (await pathToAnchor(signer, certificates, trusted, new Date(time))) !== undefined;
}
