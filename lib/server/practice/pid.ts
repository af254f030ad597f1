import { createHash } from 'node:crypto';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { randomBytes, toBase64Url } from '@/lib/core/bytes';
import { derOf } from '@/lib/core/signature/certificate';
import type { Certified } from '@/lib/core/signature/new-certificate';
import { after, DAY } from '@/lib/core/time';
import { PID_TYPES } from '../settings/wallet';

const digestOf = (text: string): string => createHash('sha256').update(text).digest('base64url');

export const x5cOf = ({ certificate }: Certified): string[] => [
  Buffer.from(derOf(certificate)).toString('base64'),
];

export interface Credential {
  readonly jwt: string;
  /** The SD-JWT disclosures, keyed by claim name. */
  readonly disclosures: Readonly<Record<string, string>>;
  readonly holderKey: CryptoKey;
}

/**
 * Issues a PID (an EU wallet's person identification data) as an SD-JWT. Each of `claims` can be
 * disclosed separately. The claims in `open` are always visible.
 */
export async function issuePid(
  issuer: Certified,
  claims: object,
  now: Date,
  open: object = {},
): Promise<Credential> {
  const holder = await generateKeyPair('ES256');
  const disclosures = Object.fromEntries(
    Object.entries(claims).map(([name, value]: [string, unknown]) => [
      name,
      Buffer.from(JSON.stringify([toBase64Url(randomBytes(16)), name, value])).toString(
        'base64url',
      ),
    ]),
  );
  const jwt = await new SignJWT({
    vct: PID_TYPES[0],
    exp: Math.floor(after(now, 30 * DAY).getTime() / 1000),
    cnf: { jwk: await exportJWK(holder.publicKey) },
    _sd_alg: 'sha-256',
    _sd: Object.values(disclosures).map(digestOf).sort(),
    ...open,
  })
    .setProtectedHeader({ alg: 'ES256', typ: 'dc+sd-jwt', x5c: x5cOf(issuer) })
    .sign(issuer.privateKey);
  return { jwt, disclosures, holderKey: holder.privateKey };
}

export async function present(
  { jwt, disclosures, holderKey }: Credential,
  names: readonly string[],
  { nonce, aud, now }: { nonce: string; aud: string; now: Date },
): Promise<string> {
  const shown = [jwt, ...names.flatMap((name) => disclosures[name] ?? []), ''].join('~');
  const binding = new SignJWT({ nonce, aud, sd_hash: digestOf(shown) }).setIssuedAt(now);
  return (
    shown + (await binding.setProtectedHeader({ alg: 'ES256', typ: 'kb+jwt' }).sign(holderKey))
  );
}
