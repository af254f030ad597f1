import * as z from 'zod';
import { type Branded, type Bytes, randomBytes } from '../bytes';
import type { ExportedCaseKey } from '../keys/case-key';
import { sha256 } from '../keys/hash';
import { publicJwk } from '../keys/instance-key';
import type { LinkSecret } from '../keys/link';
import { seal, sealingKey, unseal } from '../keys/seal';
import { deriveToken, type OwnerToken, type VaultToken } from '../keys/token';
import { logEntry } from '../log/entry';
import { count, day, decodeJson, digest, encodeJson, id, instant } from '../schema';
import { readAuthentic } from '../unknown-content';

export type VaultKey = Branded<Bytes, 'vault key'>;

const text = <T extends string>(): z.ZodType<T> =>
  z.custom<T>((value) => typeof value === 'string');

// Every object is loose: a tab that still runs an older release must not drop a newer one's fields.
const vaultCase = z.looseObject({
  id,
  /** The statement's exact text. */
  statement: z.string(),
  caseKey: text<ExportedCaseKey>(),
  linkSecret: text<LinkSecret>(),
  ownerToken: text<OwnerToken>(),
  /**
   * The previous owner token. It is kept until the server is known to have replaced it with
   * `ownerToken`.
   */
  formerOwnerToken: text<OwnerToken>().optional(),
  /** Someone else replaced the owner token first, so this vault has lost access to the case. */
  taken: z.boolean().optional(),
  /**
   * The token from an eID login or a wallet, kept so that the person can show it to an authority.
   */
  idToken: z.string().optional(),
  /** The id of the request that was sent to replace this one, because this one never arrived. */
  replacedBy: id.optional(),
  /**
   * The day on which the person sent each message, keyed by its event's sequence number. It is used
   * only in cases where they send their messages themselves.
   */
  messagesSent: z.record(z.string(), day).optional(),
  /**
   * The day on which the person first generated a complaint. It is cleared when they note the
   * complaint as filed.
   */
  complaintMade: day.optional(),
});

/** A case that was made on another instance, and imported from there. */
export const movedCase = z.looseObject({
  id,
  statement: z.string(),
  /** Whether the request was still unanswered when it was exported. */
  open: z.boolean(),
  caseKey: text<ExportedCaseKey>().optional(),
  idToken: z.string().optional(),
});

const vaultDocument = z.looseObject({
  v: z.literal(1),
  /** See `namesOf`. The names are stored only once a change of keys or a merge alters the slots. */
  names: z.array(digest).optional(),
  profile: z
    .looseObject({ name: z.string(), email: z.string(), postalAddress: z.array(z.string()) })
    .optional(),
  passkeys: z.array(z.looseObject({ id: z.string(), publicKey: z.string(), addedAt: instant })),
  slots: z.array(
    z.looseObject({
      id: digest,
      /** The passkey whose PRF output opens the slot. The recovery code's slot has none. */
      passkey: z.string().optional(),
      publicKey: publicJwk,
      /** Whether the slot came from a vault that was merged into this one. */
      merged: z.boolean().optional(),
    }),
  ),
  cases: z.array(vaultCase),
  /** Requests whose keys are made, and that wait for a proof of identity. */
  unsent: z
    .array(
      z.looseObject({ entry: vaultCase, time: instant, revision: count, progress: z.unknown() }),
    )
    .optional(),
  moved: z.array(movedCase).optional(),
  log: z.array(logEntry),
});

export type VaultCase = z.infer<typeof vaultCase>;
export type MovedCase = z.infer<typeof movedCase>;
export type VaultDocument = z.infer<typeof vaultDocument>;
export type VaultPasskey = VaultDocument['passkeys'][number];

export type Profile = NonNullable<VaultDocument['profile']>;

export const emptyVault = (): VaultDocument => ({
  v: 1,
  passkeys: [],
  slots: [],
  cases: [],
  log: [],
});

/**
 * Returns the names by which a browser recognises a vault: the vault's own, then those of the
 * vaults that were merged into it. A name is a hash of the first slot's public key, which the
 * server never sees.
 */
export const namesOf = ({ names, slots }: VaultDocument): string[] =>
  names ?? slots.slice(0, 1).map(({ publicKey }) => sha256(publicKey.x));

export const unlockingPasskeys = ({ slots }: VaultDocument): number =>
  new Set(slots.flatMap(({ passkey }) => passkey ?? [])).size;

export const recoverySheets = ({ slots }: VaultDocument): number =>
  slots.filter(({ passkey }) => passkey === undefined).length;

export const newVaultKey = (): VaultKey => randomBytes(32) as VaultKey;

export const vaultToken = (key: VaultKey): VaultToken => deriveToken(key, 'vault/token');

/**
 * The vault is padded in steps that hold several cases, so that its size does not reveal when a
 * case was added.
 */
const PADDING_STEP = 16 * 1024;
const SPACE = 0x20;

export function sealVault(key: VaultKey, document: VaultDocument): Promise<Bytes> {
  const json = encodeJson(document);
  const padded = new Uint8Array(Math.ceil(json.length / PADDING_STEP) * PADDING_STEP).fill(SPACE);
  padded.set(json);
  return seal(sealingKey(key, 'vault/key'), 'vault', padded);
}

export async function openVault(key: VaultKey, sealed: Bytes): Promise<VaultDocument> {
  const json = await unseal(sealingKey(key, 'vault/key'), 'vault', sealed, 'vault-damaged');
  return readAuthentic(() => decodeJson(vaultDocument, json, 'vault-damaged'));
}
