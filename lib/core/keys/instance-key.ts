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

/** A retired key signs over to its successor, which countersigns: neither can claim the other unasked. */
export const earlierKey = z.strictObject({
  key: z.strictObject(publicJwk.shape),
  handover: compactJws,
  takeover: compactJws,
});

/** A JWK, with the keys that it succeeds as one more member, newest first. */
export const instanceKey = publicJwk.extend({
  earlier: z.array(earlierKey).max(MOST_EARLIER_KEYS).optional(),
});

export type InstanceKey = z.infer<typeof instanceKey>;

export interface InstanceSigner {
  readonly publicKey: InstanceKey;
  readonly fingerprint: string;
  sign<S extends z.ZodType>(kind: SignedKind<S>, payload: z.input<S>): Promise<string>;
}

/** One kind of thing that an instance signs. Its `typ` keeps it from passing as another kind. */
export interface SignedKind<S extends z.ZodType> {
  readonly typ: `handback-${string}+jws`;
  readonly schema: S;
  readonly invalid: ErrorCode;
}

/** ES256, because every browser that an office may still run can check it. */
const ALGORITHM = 'ES256';

/** The RFC 7638 thumbprint, in hex so that it can be read aloud. */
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

export interface Generation {
  readonly key: InstanceKey;
  readonly fingerprint: string;
  readonly retiredAt?: string;
  /** A successor says that it may be stolen. So may all before it, which had their secrets in the same file. */
  readonly compromised: boolean;
}

const lineages = new WeakMap<InstanceKey, Promise<Generation[]>>();

/** The key and those before it, newest first. It throws unless each succession holds. */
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

/** The key with only those before it that are accepted, up to the first that is not. */
export async function keyAsFarAs(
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

export const withoutStolen = (key: InstanceKey): Promise<InstanceKey> =>
  keyAsFarAs(key, ({ compromised }) => !compromised);

/** What an event brings with it is held against this. Once a key is retired as stolen, no later event can bring its word. */
export async function keyBehind(event: string, key: InstanceKey): Promise<InstanceKey> {
  const { kid } = decodeProtectedHeader(event);
  const isOfItsTime = (await lineageOf(key)).some(
    ({ fingerprint, compromised }) => compromised && fingerprint === kid,
  );
  return isOfItsTime ? key : withoutStolen(key);
}

/** Shows that `key` or one before it signed. Whether it deserves trust is the caller's question. */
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

/** The same, for this very key. */
export function verifySignedBy<S extends z.ZodType>(
  kind: SignedKind<S>,
  jws: string,
  key: InstanceKey,
): Promise<z.output<S>> {
  return failingAs(kind.invalid, async () => {
    // Strict decoding: the spare bits of base64 would otherwise give one signature several spellings.
    fromBase64Url(jws.slice(jws.lastIndexOf('.') + 1));
    const verifier = await importJWK(publicJwk.parse(key), ALGORITHM);
    const { payload, protectedHeader } = await compactVerify(jws, verifier, {
      algorithms: [ALGORITHM],
    });
    ensure(protectedHeader.typ === kind.typ, kind.invalid);
    return decodeJson(kind.schema, payload, kind.invalid);
  });
}
