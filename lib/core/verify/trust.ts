import { base64 } from '@scure/base';
import { calculateJwkThumbprint } from 'jose';
import { Certificate } from 'pkijs';
import * as z from 'zod';
import { asBytes, type Bytes } from '../bytes';
import { ensure, failingAs } from '../errors';
import { providerKey } from '../identity/id-token';
import {
  instanceFingerprint,
  type InstanceKey,
  instanceKey,
  lineageOf,
} from '../keys/instance-key';
import { derOf } from '../signature/certificate';
import type { SignatureTrust } from '../signature/qualification';
import { trustedLists } from '../signature/trusted-lists';
import { decodeTextFile } from '../text/decode';

/**
 * All that the verifier believes without proof. It comes from the caller, never from the evidence.
 */
export interface Trust extends SignatureTrust {
  /**
   * The trusted instances, by fingerprint. The key itself is needed only for a letter without a
   * bundle, and to trust the key's predecessors.
   */
  readonly instances: readonly { readonly fingerprint: string; readonly key?: InstanceKey }[];
  /** The RFC 7638 thumbprints of eID providers' keys. */
  readonly providerKeys: readonly string[];
  readonly headers: readonly { readonly height: number; readonly header: Bytes }[];
}

export const MAX_TRUST_BYTES = 32_000_000;

export const joinTrust = (...parts: Partial<Trust>[]): Trust => ({
  instances: parts.flatMap(({ instances = [] }) => instances),
  authorities: parts.flatMap(({ authorities = [] }) => authorities),
  headers: parts.flatMap(({ headers = [] }) => headers),
  providerKeys: parts.flatMap(({ providerKeys = [] }) => providerKeys),
  // Keep only each country's newest list, since an older one may include a service that has since
  // been withdrawn.
  lists: [
    ...new Map(
      parts
        .flatMap(({ lists = [] }) => lists)
        .sort((a, b) => a.sequence - b.sequence)
        .map((list) => [list.country, list]),
    ).values(),
  ],
});

/**
 * Maps each trusted fingerprint to its instance's key, if the caller gave that key. Trusting a key
 * also trusts those of its predecessors that are not compromised.
 */
export async function trustedKeys({
  instances,
}: Pick<Trust, 'instances'>): Promise<Map<string, InstanceKey | undefined>> {
  const trusted = new Map<string, InstanceKey | undefined>(
    instances.map(({ fingerprint }) => [fingerprint, undefined]),
  );
  for (const { key } of instances)
    for (const { fingerprint, compromised } of key ? await lineageOf(key) : [])
      if (!compromised) trusted.set(fingerprint, key);
  return trusted;
}

/** Whether `key` or one of its predecessors is trusted. */
export async function isTrusted(
  key: InstanceKey,
  trust: Pick<Trust, 'instances'>,
): Promise<boolean> {
  const trusted = await trustedKeys(trust);
  return (await lineageOf(key)).some(({ fingerprint }) => trusted.has(fingerprint));
}

/**
 * A `handback.json` or a bare JWK. A bundle's index also holds a key, but under another name, so
 * that evidence cannot be loaded as trust by mistake.
 */
const keyFile = z.union([z.object({ key: instanceKey }).transform(({ key }) => key), instanceKey]);

const keySet = z.object({ keys: z.array(z.unknown()) });

/**
 * Reads an instance's `handback.json`, public JWK or fingerprint; certificates in PEM or DER; an
 * eID provider's key set; or `trusted-lists.json`.
 */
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

    const json: unknown = JSON.parse(text);
    const lists = trustedLists.safeParse(json).data?.countries;
    if (lists) return { lists };
    const keys = keySet
      .safeParse(json)
      .data?.keys.flatMap((jwk) => providerKey.safeParse(jwk).data ?? []);
    if (keys?.length)
      return { providerKeys: await Promise.all(keys.map((jwk) => calculateJwkThumbprint(jwk))) };

    const key = keyFile.parse(json);
    await lineageOf(key);
    return { instances: [{ fingerprint: await instanceFingerprint(key), key }] };
  });
}

const certificate = (der: Bytes): Bytes => derOf(Certificate.fromBER(der));
