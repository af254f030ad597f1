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
  /** Takes the place of the present one. */
  readonly recoveryCode?: RecoveryCode;
  readonly keepsPasskey: (id: string) => boolean;
}

/** The person is shown one recovery sheet, and one more for each that a merge brought. Any other was planted. */
export function ensureNoHiddenSheet({ slots }: VaultDocument): void {
  const own = slots.filter(({ passkey, merged }) => passkey === undefined && !merged);
  ensure(own.length <= 1, 'slot-foreign');
}

/**
 * Moves the vault under a new key, with new owner tokens and only the ways in that are to stay. Whatever was
 * dropped has seen the old key and tokens, which then open nothing. Case keys and links cannot change.
 */
export async function rekey(old: Vault, { recoveryCode, keepsPasskey }: KeyChange): Promise<Vault> {
  const { api } = old;
  const token = vaultToken(old.key);
  try {
    // A change of owner that was left half done would otherwise be forgotten.
    await Vault.open(api, old.key);
  } catch (error) {
    if (!recoveryCode || !isHandbackError(error, 'vault-unknown')) throw error;
    // This very change broke off after the server had taken it.
    return Vault.unlock(api, recoverySecret(recoveryCode));
  }
  const { revision, sealed, expiresAt } = await api.call('readVault', { token });
  const document = await openVault(old.key, sealed);
  const key = newVaultKey();

  document.names = namesOf(document);
  document.passkeys = document.passkeys.filter(({ id }) => keepsPasskey(id));
  // Whoever once had the vault could have added slots that the person is not shown.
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

  // Both tokens are stored before the server hears of the new one, so that no break can lose a case.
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
    // An earlier attempt got through, and its answer did not.
    if (!isHandbackError(error, 'vault-unknown')) throw error;
  }
  return Vault.open(api, key);
}
