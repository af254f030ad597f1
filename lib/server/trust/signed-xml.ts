import { createPublicKey } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import * as xmldom from '@xmldom/xmldom';
import { Certificate } from 'pkijs';
import * as xades from 'xadesjs';
import xpath from 'xpath';
import type { Bytes } from '@/lib/core/bytes';
import { ensure, failingAs, HandbackError } from '@/lib/core/errors';
import { sha256 } from '@/lib/core/keys/hash';
import { importable } from '@/lib/core/signature/algorithms';
import { decodeTextFile } from '@/lib/core/text/decode';

xades.Application.setEngine('Node', crypto);
xades.setNodeDependencies({ ...xmldom, xpath });

export type Element = xmldom.Element;

/** The largest real list has about 10 MB. */
export const MAX_LIST_BYTES = 32_000_000;

export const listTooLarge = (): Error =>
  new HandbackError('list-too-large', { megabytes: MAX_LIST_BYTES / 1e6 });

const TRANSFORM = {
  enveloped: 'http://www.w3.org/2000/09/xmldsig#enveloped-signature',
  canonical: /^http:\/\/www\.w3\.org\/(2001\/10\/xml-exc-c14n#|TR\/2001\/REC-xml-c14n-20010315$)/,
};

/**
 * Returns the elements at `path` below `parent`. It follows direct children only, so a lookup never
 * strays into the Signature element. The signature does not cover that element, so an attacker
 * could put anything there.
 */
export const children = (parent: Element | undefined, ...path: string[]): Element[] =>
  path.reduce(
    (parents, name) =>
      parents
        .flatMap(({ childNodes }) => Array.from(childNodes))
        .filter(
          (node): node is Element =>
            node instanceof xmldom.Element && (name === '*' || node.localName === name),
        ),
    parent ? [parent] : [],
  );

export const textsAt = (parent: Element | undefined, ...path: string[]): string[] =>
  children(parent, ...path).map(({ textContent }) => textContent?.trim() ?? '');

export const certificatesAt = (parent: Element | undefined, ...path: string[]): Bytes[] =>
  textsAt(parent, ...path, 'X509Certificate').map(
    (text) => new Uint8Array(Buffer.from(text, 'base64')),
  );

/** Parses a trusted list, gzipped or not. Trust nothing in it until `verifyXml` has passed. */
export function readXml(file: Bytes): Promise<Element> {
  return failingAs('list-malformed', () => {
    const text = decodeTextFile(file[0] === 0x1f && file[1] === 0x8b ? gunzip(file) : file).trim();
    const parser = new xmldom.DOMParser({
      onError: xmldom.onErrorStopParsing,
      // Follow XML 1.0, 2.11. The library defaults to XML 1.1's rule, which would alter signed
      // text.
      normalizeLineEndings: (source) => source.replace(/\r\n?/g, '\n'),
    });
    const { doctype, documentElement } = parser.parseFromString(text, 'application/xml');
    ensure(!doctype && documentElement?.localName === 'TrustServiceStatusList', 'list-malformed');
    return documentElement;
  });
}

function gunzip(file: Bytes): Uint8Array {
  try {
    return gunzipSync(file, { maxOutputLength: MAX_LIST_BYTES });
  } catch (error) {
    throw error instanceof RangeError ? listTooLarge() : error;
  }
}

/**
 * Throws unless one of `signers` signed the whole document. Each signer is given as the SHA-256 of
 * its certificate.
 */
export function verifyXml(root: Element, signers: readonly string[]): Promise<void> {
  const invalid = 'list-signature-invalid';
  return failingAs(invalid, async () => {
    const [signature, second] = children(root, 'Signature');
    const [signedInfo, twin] = children(signature, 'SignedInfo');
    ensure(signature && !second && !twin && coversAll(signedInfo, root), invalid);
    ensure(signature.getElementsByTagNameNS('*', 'SignedInfo').length === 1, invalid);
    ensure(root.getElementsByTagNameNS('*', 'Signature').length === 1, invalid);

    const carried = certificatesAt(signature, 'KeyInfo', 'X509Data');
    const certificate = carried.find((der) => signers.includes(sha256(der)));
    ensure(certificate, 'list-signer-unknown', { fingerprint: sha256(carried[0] ?? '') });

    const xml = new xades.SignedXml(root.ownerDocument as unknown as Document);
    xml.LoadXml(signature as unknown as globalThis.Element);
    // Pass the key explicitly. Otherwise the library would accept any key embedded in the file.
    const spki = importable(Certificate.fromBER(certificate).subjectPublicKeyInfo)
      .toSchema()
      .toBER();
    const jwk = createPublicKey({ key: Buffer.from(spki), format: 'der', type: 'spki' }).export({
      format: 'jwk',
    });
    const algorithm = Object.assign(xml.Algorithm ?? { name: '' }, { namedCurve: jwk.crv });
    const key = await crypto.subtle.importKey('jwk', jwk, algorithm, true, ['verify']);
    ensure(await xml.Verify(key), invalid);
  });
}

/**
 * Whether the signature covers the whole document: it must refer to the root, with transforms that
 * remove only the signature itself (ETSI TS 119 612, annex B). SHA-1 and HMAC are refused.
 */
function coversAll(signedInfo: Element | undefined, root: Element): boolean {
  const algorithmsAt = (parent: Element | undefined, ...path: string[]): string[] =>
    children(parent, ...path).map((element) => element.getAttribute('Algorithm') ?? '');
  const hashes = [
    ...algorithmsAt(signedInfo, 'SignatureMethod'),
    ...algorithmsAt(signedInfo, 'Reference', 'DigestMethod'),
  ];
  const whole = children(signedInfo, 'Reference').some((reference) => {
    const [first, ...rest] = algorithmsAt(reference, 'Transforms', 'Transform');
    return (
      ['', `#${root.getAttribute('Id') ?? ''}`].includes(reference.getAttribute('URI') ?? '-') &&
      first === TRANSFORM.enveloped &&
      rest.every((transform) => TRANSFORM.canonical.test(transform))
    );
  });
  return whole && !hashes.some((algorithm) => /sha1|hmac/.test(algorithm));
}
