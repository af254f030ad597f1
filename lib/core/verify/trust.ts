import { base64 } from '@scure/base';
import { Certificate } from 'pkijs';
import * as z from 'zod';
import { asBytes, type Bytes } from '../bytes';
import { ensure, failingAs } from '../errors';
import { instanceFingerprint, type InstanceKey, publicJwk } from '../keys/instance-key';
import { decodeTextFile } from '../text/decode';

/** All that the verifier believes without proof. It comes from the caller, never from the evidence. */
export interface Trust {
  /** By fingerprint. The key itself is needed only for a letter without a bundle. */
  readonly instances: readonly { readonly fingerprint: string; readonly key?: InstanceKey }[];
  /** DER certificates of timestamp authorities, or of their issuers. */
  readonly authorities: readonly Bytes[];
  readonly headers: readonly { readonly height: number; readonly header: Bytes }[];
}

export const MAX_TRUST_BYTES = 1_000_000;

export const joinTrust = (...parts: Partial<Trust>[]): Trust => ({
  instances: parts.flatMap(({ instances = [] }) => instances),
  authorities: parts.flatMap(({ authorities = [] }) => authorities),
  headers: parts.flatMap(({ headers = [] }) => headers),
});

/** A bundle's index also holds a key, under another name: evidence must not be trusted by mistake. */
const keyFile = z.union([z.object({ key: publicJwk }).transform(({ key }) => key), publicJwk]);

/** Reads an instance's `handback.json` or public JWK, its fingerprint, or certificates in PEM or DER. */
export function readTrust(file: Bytes): Promise<Partial<Trust>> {
  return failingAs('trust-unreadable', async () => {
    ensure(file.length <= MAX_TRUST_BYTES, 'trust-unreadable');
    if (file[0] === 0x30 && file[1] === 0x82) return { authorities: [certificate(file)] };

    const text = decodeTextFile(file).trim();
    const blocks = Array.from(
      text.matchAll(/-----BEGIN CERTIFICATE-----([^-]+)-----END/g),
      ([, body = '']) => body.replace(/\s/g, ''),
    );
    if (blocks.length > 0)
      return { authorities: blocks.map((body) => certificate(asBytes(base64.decode(body)))) };

    const fingerprint = text.replace(/[\s:-]/g, '').toLowerCase();
    if (/^[0-9a-f]{64}$/.test(fingerprint)) return { instances: [{ fingerprint }] };

    const key = keyFile.parse(JSON.parse(text));
    return { instances: [{ fingerprint: await instanceFingerprint(key), key }] };
  });
}

const certificate = (der: Bytes): Bytes =>
  new Uint8Array(Certificate.fromBER(der).toSchema().toBER());
