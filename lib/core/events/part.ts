import { type Bytes, concat, randomBytes } from '../bytes';
import { ensure } from '../errors';
import { type CaseKey, decryptWith, encryptTo, type RecipientKey } from '../keys/case-key';
import { sha256Bulk } from '../keys/hash';
import { seal, type SealingKey, unseal } from '../keys/seal';
import type { PartName } from './event';

/**
 * A part is a file that an event commits to: `SHA-256(salt ‖ content)`. The salt keeps a short or
 * predictable content from being guessed. Whoever holds the opening can show what the event covers.
 */
export interface Opening {
  readonly salt: Bytes;
  readonly content: Bytes;
}

/** The parts of one event that their holder chooses to show. */
export type Openings = Partial<Record<PartName, Opening>>;

/**
 * Whether a name from a later release can be a part's. It must not clash with any other file of a
 * bundle.
 */
export const isPartName = (name: string): boolean =>
  /^[a-z][\w.-]{0,63}$/.test(name) && !/^event\.jws$|\.(salt|ots|tsr)$/.test(name);

export const listOpenings = (openings: Openings = {}): [PartName, Opening][] =>
  Object.entries(openings) as [PartName, Opening][];

export interface SealedPart {
  readonly opening: Opening;
  readonly commitment: string;
  /** `salt ‖ content` as an OpenPGP message. */
  readonly sealed: Bytes;
}

export const SALT_BYTES = 32;

const joined = ({ salt, content }: Opening): Bytes => concat([salt, content]);

export const newSalt = (): Bytes => randomBytes(SALT_BYTES);

export async function sealPart(
  keys: readonly RecipientKey[],
  content: Bytes,
  salt = newSalt(),
): Promise<SealedPart> {
  const opening = { salt, content };
  const plaintext = joined(opening);
  return {
    opening,
    commitment: await sha256Bulk(plaintext),
    sealed: await encryptTo(keys, plaintext),
  };
}

/** Drops a part's plaintext and salt, which leaves what may be sent to the server. */
export const withoutOpening = ({
  commitment,
  sealed,
}: SealedPart): Omit<SealedPart, 'opening'> => ({ commitment, sealed });

export async function openPart(key: CaseKey, sealed: Bytes, commitment: string): Promise<Opening> {
  return openingOf(await decryptWith(key, sealed, 'part-mismatch'), commitment);
}

/**
 * Seals a second copy of a part that the person writes to the company, which anyone who holds the
 * link can open.
 */
export const sealForLink = (key: SealingKey, { opening, commitment }: SealedPart): Promise<Bytes> =>
  seal(key, `part/${commitment}`, joined(opening));

export async function openWithLink(
  key: SealingKey,
  sealed: Bytes,
  commitment: string,
): Promise<Opening> {
  return openingOf(await unseal(key, `part/${commitment}`, sealed, 'part-mismatch'), commitment);
}

async function openingOf(plaintext: Bytes, commitment: string): Promise<Opening> {
  const opening = { salt: plaintext.slice(0, SALT_BYTES), content: plaintext.subarray(SALT_BYTES) };
  await ensureOpens(opening, commitment);
  return opening;
}

export async function ensureOpens(opening: Opening, commitment: string): Promise<void> {
  // If the salt could have any length, an attacker could move bytes between salt and content
  // without changing the hash.
  ensure(opening.salt.length === SALT_BYTES, 'part-mismatch');
  ensure((await sha256Bulk(joined(opening))) === commitment, 'part-mismatch');
}
