import {
  calculateJwkThumbprint,
  CompactSign,
  compactVerify,
  decodeProtectedHeader,
  importJWK,
} from 'jose';
import * as z from 'zod';
import { fromBase64Url, toHex } from '../bytes';
import { ensure, type ErrorCode, failingAs } from '../errors';
import { base64Url, compactJws, decodeJson, digest, encodeJson, instant } from '../schema';

export const publicJwk = z.object({
  kty: z.literal('EC'),
  crv: z.literal('P-256'),
  x: base64Url(43),
  y: base64Url(43),
});
export const privateJwk = publicJwk.extend({ d: base64Url(43) });

export const MOST_EARLIER_KEYS = 100;

/**
 * A retired key, with its succession signed twice: `handover` by the retired key, and `takeover` by
 * its successor. With only one signature, an attacker could name a trusted key as the successor or
 * predecessor of their own.
 */
export const earlierKey = z.strictObject({
  key: z.strictObject(publicJwk.shape),
  handover: compactJws,
  takeover: compactJws,
});

/** An instance's public JWK. The extra member `earlier` lists its predecessors, newest first. */
export const instanceKey = publicJwk.extend({
  earlier: z.array(earlierKey).max(MOST_EARLIER_KEYS).optional(),
});

export type InstanceKey = z.infer<typeof instanceKey>;

export interface InstanceSigner {
  readonly publicKey: InstanceKey;
  readonly fingerprint: string;
  sign<S extends z.ZodType>(kind: SignedKind<S>, payload: z.input<S>): Promise<string>;
}

/**
 * One kind of content that an instance signs. The `typ` header keeps a signature for one kind from
 * being accepted as another.
 */
export interface SignedKind<S extends z.ZodType> {
  readonly typ: `handback-${string}+jws`;
  readonly schema: S;
  readonly invalid: ErrorCode;
}

/**
 * The algorithm is ES256 because even the older browsers that an office may still run can verify
 * it.
 */
const ALGORITHM = 'ES256';

/** Returns the key's RFC 7638 thumbprint, in hex so that it can be read aloud. */
export const instanceFingerprint = async (key: InstanceKey): Promise<string> =>
  toHex(fromBase64Url(await calculateJwkThumbprint(key)));

export async function instanceSigner(
  jwk: z.infer<typeof privateJwk>,
  retired: InstanceKey['earlier'] = [],
): Promise<InstanceSigner> {
  const earlier = retired.map(({ key, handover, takeover }) => ({ key, handover, takeover }));
  const publicKey = { ...publicJwk.parse(jwk), ...(earlier.length > 0 && { earlier }) };
  const fingerprint = await instanceFingerprint(publicKey);
  const privateKey = await importJWK(jwk, ALGORITHM);
  return {
    publicKey,
    fingerprint,
    sign: ({ typ, schema }, payload) =>
      new CompactSign(encodeJson(schema.parse(payload)))
        .setProtectedHeader({ alg: ALGORITHM, typ, kid: fingerprint })
        .sign(privateKey),
  };
}

const succession = z.strictObject({
  v: z.literal(1),
  from: digest,
  to: digest,
  time: instant,
  compromised: z.boolean(),
});

export const SUCCESSION: SignedKind<typeof succession> = {
  typ: 'handback-succession+jws',
  schema: succession,
  invalid: 'succession-invalid',
};

/** One key in an instance's lineage, which is its current key and all predecessors. */
export interface Generation {
  readonly key: InstanceKey;
  readonly fingerprint: string;
  readonly retiredAt?: string;
  /**
   * Whether a successor declared that this key may have been stolen. All keys before a compromised
   * key count as compromised too, because their secrets were in the same file.
   */
  readonly compromised: boolean;
}

const lineages = new WeakMap<InstanceKey, Promise<Generation[]>>();

/** Returns the key and its predecessors, newest first. Throws unless every succession verifies. */
export function lineageOf(key: InstanceKey): Promise<Generation[]> {
  const lineage = lineages.get(key) ?? verifyLineage(key);
  lineages.set(key, lineage);
  return lineage;
}

async function verifyLineage(newest: InstanceKey): Promise<Generation[]> {
  let next: Generation = {
    key: newest,
    fingerprint: await instanceFingerprint(newest),
    compromised: false,
  };
  const lineage = [next];
  for (const { key, handover, takeover } of newest.earlier ?? []) {
    const fingerprint = await instanceFingerprint(key);
    const given = await verifySignedBy(SUCCESSION, handover, key);
    const taken = await verifySignedBy(SUCCESSION, takeover, next.key);
    for (const { from, to } of [given, taken])
      ensure(from === fingerprint && to === next.fingerprint, 'succession-invalid');
    next = {
      key,
      fingerprint,
      retiredAt: taken.time,
      compromised: taken.compromised || next.compromised,
    };
    lineage.push(next);
  }
  return lineage;
}

export const isInLineage = async (key: InstanceKey, fingerprint: string): Promise<boolean> =>
  (await lineageOf(key)).some((one) => one.fingerprint === fingerprint);

/**
 * Returns `key` with a shortened list of predecessors. Going from newest to oldest, the list ends
 * before the first predecessor that `accepts` rejects.
 */
export async function truncateLineage(
  key: InstanceKey,
  accepts: (earlier: Generation, successor: Generation) => boolean,
): Promise<InstanceKey> {
  const lineage = await lineageOf(key);
  const count = lineage.findIndex((successor, i) => {
    const earlier = lineage[i + 1];
    return earlier && !accepts(earlier, successor);
  });
  return count < 0 ? key : { ...key, earlier: key.earlier?.slice(0, count) };
}

export const withoutCompromised = (key: InstanceKey): Promise<InstanceKey> =>
  truncateLineage(key, ({ compromised }) => !compromised);

/**
 * Returns the key against which to verify the attestations that an event carries. Compromised
 * predecessors are left out, unless a compromised key signed the event itself. This rejects
 * attestations by a compromised key in events that a later, uncompromised key signed.
 */
export async function keyForEvent(event: string, key: InstanceKey): Promise<InstanceKey> {
  const { kid } = decodeProtectedHeader(event);
  const isSignerCompromised = (await lineageOf(key)).some(
    ({ fingerprint, compromised }) => compromised && fingerprint === kid,
  );
  return isSignerCompromised ? key : withoutCompromised(key);
}

/**
 * Verifies that `key` or one of its predecessors signed `jws`, and returns the payload. The caller
 * must decide whether to trust the key.
 */
export function verifySigned<S extends z.ZodType>(
  kind: SignedKind<S>,
  jws: string,
  key: InstanceKey,
): Promise<z.output<S>> {
  return failingAs(kind.invalid, async () => {
    const { kid } = decodeProtectedHeader(jws);
    const named = (await lineageOf(key)).find(({ fingerprint }) => fingerprint === kid);
    return verifySignedBy(kind, jws, named?.key ?? key);
  });
}

/**
 * Works like `verifySigned`, but accepts only a signature by `key` itself, and not by a
 * predecessor.
 */
export function verifySignedBy<S extends z.ZodType>(
  kind: SignedKind<S>,
  jws: string,
  key: InstanceKey,
): Promise<z.output<S>> {
  return failingAs(kind.invalid, async () => {
    // Decode the signature strictly. Otherwise the unused bits of base64 would give one signature
    // several valid encodings.
    fromBase64Url(jws.slice(jws.lastIndexOf('.') + 1));
    const verifier = await importJWK(publicJwk.parse(key), ALGORITHM);
    const { payload, protectedHeader } = await compactVerify(jws, verifier, {
      algorithms: [ALGORITHM],
    });
    ensure(protectedHeader.typ === kind.typ, kind.invalid);
    return decodeJson(kind.schema, payload, kind.invalid);
  });
}
