import { ensure, isHandbackError } from '@/lib/core/errors';
import type { RecoveryCode } from '@/lib/core/keys/recovery-code';
import { newOwnerToken, tokenHash } from '@/lib/core/keys/token';
import { append } from '@/lib/core/log/entry';
import {
  namesOf,
  newVaultKey,
  openVault,
  sealVault,
  type VaultDocument,
  vaultToken,
} from '@/lib/core/vault/document';
import { newSlot, recoverySecret, wrapFor } from '@/lib/core/vault/slot';
import { retrying } from '../../transport/retry';
import { Vault } from './vault';

export interface KeyChange {
  /** A new recovery code, which replaces the current one. */
  readonly recoveryCode?: RecoveryCode;
  readonly keepsPasskey: (id: string) => boolean;
}

/**
 * Throws if the vault has a recovery slot that the person does not know of. They are shown one
 * recovery sheet, and one more for each that a merge brought, so any other was added by an
 * attacker.
 */
export function ensureNoHiddenSheet({ slots }: VaultDocument): void {
  const own = slots.filter(({ passkey, merged }) => passkey === undefined && !merged);
  ensure(own.length <= 1, 'slot-foreign');
}

/**
 * Re-encrypts the vault under a new key, with only the slots that are to stay, and replaces the
 * owner tokens. Whoever holds a removed passkey or code may know the old key and tokens, which then
 * open nothing. Case keys and links cannot be changed.
 */
export async function rekey(old: Vault, { recoveryCode, keepsPasskey }: KeyChange): Promise<Vault> {
  const { api } = old;
  const token = vaultToken(old.key);
  try {
    // Opening the vault finishes any half-done change of owner tokens, which this call would
    // otherwise overwrite.
    await Vault.open(api, old.key);
  } catch (error) {
    if (!recoveryCode || !isHandbackError(error, 'vault-unknown')) throw error;
    // An earlier run of this same change was interrupted after the server had applied it.
    return Vault.unlock(api, recoverySecret(recoveryCode));
  }
  const { revision, sealed, expiresAt } = await api.call('readVault', { token });
  const document = await openVault(old.key, sealed);
  const key = newVaultKey();

  document.names = namesOf(document);
  document.passkeys = document.passkeys.filter(({ id }) => keepsPasskey(id));
  // Keep only the slots of listed passkeys. An attacker who once had access to the vault could have
  // added slots that the person is not shown.
  document.slots = document.slots.filter(({ passkey }) =>
    passkey === undefined ? !recoveryCode : document.passkeys.some(({ id }) => id === passkey),
  );
  ensureNoHiddenSheet(document);
  const keepSlots = await Promise.all(
    document.slots.map(async ({ id, publicKey }) => ({
      id,
      vaultKey: await wrapFor(publicKey, key),
    })),
  );
  const addSlots = recoveryCode ? [await newSlot(recoverySecret(recoveryCode), key)] : [];
  document.slots.push(...addSlots.map(({ id, publicKey }) => ({ id, publicKey })));

  // Store both owner tokens before the server is told of the new one, so that no interruption can
  // lock the person out of a case.
  for (const entry of document.cases)
    Object.assign(entry, { formerOwnerToken: entry.ownerToken, ownerToken: newOwnerToken() });
  for (const unsent of document.unsent ?? []) {
    unsent.entry.ownerToken =
      document.cases.find(({ id }) => id === unsent.entry.id)?.ownerToken ?? newOwnerToken();
    unsent.revision++;
  }
  append(document.log, [{ type: 'keys' }], (await api.call('describeInstance', {})).time);

  const body = {
    id: tokenHash(vaultToken(key)),
    revision,
    sealed: await sealVault(key, document),
    expiresAt,
    keepSlots,
    addSlots,
  };
  try {
    await retrying(() => api.call('rekeyVault', { token, body }));
  } catch (error) {
    // `vault-unknown` means that an earlier attempt succeeded, but its reply was lost.
    if (!isHandbackError(error, 'vault-unknown')) throw error;
  }
  return Vault.open(api, key);
}
