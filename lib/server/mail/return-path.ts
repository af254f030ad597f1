import { createHmac } from 'node:crypto';
import { base32nopad } from '@scure/base';
import { asBytes } from '@/lib/core/bytes';
import type { PartyKey } from '@/lib/core/keys/contact';

/**
 * The envelope sender of a mail to a company: `hb1.CASE.EVENT.KEY.TAG@…`. A bounce brings back the key
 * to the person's address, which the instance does not keep, and which opens nothing else.
 */
export interface ReturnPath {
  readonly caseId: string;
  /** The event whose mail this is. */
  readonly of: number;
  readonly key: PartyKey;
  /** Tells the mail's recipient from an address that it was forwarded to. */
  readonly tag: string;
}

const encode = (bytes: Uint8Array): string => base32nopad.encode(bytes).toLowerCase();

export const recipientTag = (key: PartyKey, address: string): string =>
  encode(createHmac('sha256', key).update(`handback/v1/return-path/${address}`).digest()).slice(
    0,
    6,
  );

/** At most 62 characters before the `@`, of the 64 that mail allows. */
export const writeReturnPath = ({ caseId, of, key, tag }: ReturnPath, domain: string): string =>
  `hb1.${caseId}.${of}.${encode(key)}.${tag}@${domain}`;

/** At any domain and with any ending, since relays have aliases and other instances have return paths too. */
export const isReturnPath = (address: string): boolean =>
  /hb1\.\w{20}\.\d{1,3}\..*@/i.test(address);

export function readReturnPath(address: string): ReturnPath | undefined {
  const [, caseId, of, key, tag] =
    /^hb1\.(\w{20})\.(\d{1,3})\.([a-z2-7]{25}[aeimquy4])\.([a-z2-7]{6})@/.exec(
      address.toLowerCase(),
    ) ?? [];
  if (!caseId || !key || !tag) return undefined;
  return {
    caseId,
    of: Number(of),
    key: asBytes(base32nopad.decode(key.toUpperCase())) as PartyKey,
    tag,
  };
}
