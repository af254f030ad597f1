import { generateKeyPairSync } from 'node:crypto';
import * as z from 'zod';
import { type Bytes, randomBytes } from '@/lib/core/bytes';
import {
  earlierKey,
  instanceSigner,
  MOST_EARLIER_KEYS,
  privateJwk,
  publicJwk,
  SUCCESSION,
} from '@/lib/core/keys/instance-key';
import { bytes, encodeReadableJson } from '@/lib/core/schema';
import { decodeTextFile } from '@/lib/core/text/decode';
import { toInstant } from '@/lib/core/time';

const secret = bytes.refine(({ length }) => length === 32);

const keyFile = z.object({
  v: z.literal(1),
  /** Whether these are try-out keys. Try-out mode and production each refuse the other's keys. */
  practice: z.boolean(),
  signing: privateJwk,
  secret,
  dkim: z.object({ selector: z.string().regex(/^[a-z0-9-]+$/), privateKey: z.string() }),
  /**
   * Retired keys, newest first. Their private signing keys are discarded, and their secrets are
   * kept to open what was sealed earlier, never to seal anything new.
   */
  earlier: z.array(earlierKey.extend({ secret })).max(MOST_EARLIER_KEYS).optional(),
});

export type KeyFile = z.infer<typeof keyFile>;

export const readKeyFile = (file: Bytes): KeyFile =>
  keyFile.parse(JSON.parse(decodeTextFile(file)));

export const writeKeyFile = (keys: KeyFile): Bytes => encodeReadableJson(keyFile.encode(keys));

export function newKeys(practice: boolean, generation = 1): KeyFile {
  const signing = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;
  const dkim = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;
  return {
    v: 1,
    practice,
    signing: privateJwk.parse(signing.export({ format: 'jwk' })),
    secret: randomBytes(32),
    dkim: {
      selector: `handback${generation}`,
      privateKey: dkim.export({ type: 'pkcs8', format: 'pem' }).toString(),
    },
  };
}

export async function rotated(old: KeyFile, now: Date, compromised: boolean): Promise<KeyFile> {
  const { earlier = [] } = old;
  const next = newKeys(old.practice, earlier.length + 2);
  const [from, to] = [await instanceSigner(old.signing), await instanceSigner(next.signing)];
  const succession = {
    v: 1,
    from: from.fingerprint,
    to: to.fingerprint,
    time: toInstant(now),
    compromised,
  } as const;
  const retired = {
    key: publicJwk.parse(old.signing),
    handover: await from.sign(SUCCESSION, succession),
    takeover: await to.sign(SUCCESSION, succession),
    secret: old.secret,
  };
  return { ...next, earlier: [retired, ...earlier] };
}
