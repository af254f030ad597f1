import { createHmac } from 'node:crypto';
import { base32nopad } from '@scure/base';
import { asBytes } from '@/lib/core/bytes';
import type { PartyKey } from '@/lib/core/keys/contact';

/**
 * The envelope sender of a mail to a company: `hb1.CASE.EVENT.KEY.TAG@…`. KEY decrypts the person's
 * sealed address and nothing else. The instance does not store it, but a bounce brings it back, so
 * that the person can be told.
 */
export interface ReturnPath {
  readonly caseId: string;
  /** The sequence number of the event that the mail belongs to. */
  readonly of: number;
  readonly key: PartyKey;
  /**
   * A keyed hash of the recipient. It distinguishes a bounce at the recipient from one at an
   * address that the mail was forwarded to.
   */
  readonly tag: string;
}

const encode = (bytes: Uint8Array): string => base32nopad.encode(bytes).toLowerCase();

export const recipientTag = (key: PartyKey, address: string): string =>
  encode(createHmac('sha256', key).update(`handback/v1/return-path/${address}`).digest()).slice(
    0,
    6,
  );

/** Formats a return path. Its local part has at most 62 characters, of the 64 that SMTP allows. */
export const writeReturnPath = ({ caseId, of, key, tag }: ReturnPath, domain: string): string =>
  `hb1.${caseId}.${of}.${encode(key)}.${tag}@${domain}`;

/**
 * Whether an address looks like a return path. It matches any domain and any ending on purpose,
 * because relays have aliases and other instances have return paths too.
 */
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
