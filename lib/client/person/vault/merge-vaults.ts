import { ensure, isHandbackError } from '@/lib/core/errors';
import { openVault, sealVault, type VaultDocument, vaultToken } from '@/lib/core/vault/document';
import { mergedVault } from '@/lib/core/vault/merge';
import { wrapFor } from '@/lib/core/vault/slot';
import { retrying } from '../../transport/retry';
import { ensureNoHiddenSheet } from './rekey';
import type { Vault } from './vault';

const MOST_CONFLICTS = 5;

export const isSameVault = (a: Vault, b: Vault): boolean => vaultToken(a.key) === vaultToken(b.key);

/**
 * Moves all of `other` into `kept`, in one write. The passkeys and recovery sheets of both then
 * open the one vault, so nobody is locked out by keeping the wrong sheet. Safe to repeat.
 */
export async function mergeVaults(kept: Vault, other: Vault): Promise<void> {
  ensure(!isSameVault(kept, other), 'vault-same');
  for (let conflicts = 0; ; conflicts++) {
    try {
      await attempt(kept, other);
      break;
    } catch (error) {
      ensure(!isHandbackError(error, 'body-too-large'), 'vault-full');
      if (isHandbackError(error, 'vault-unknown') && (await isAlreadyMerged(kept, other))) break;
      if (!isHandbackError(error, 'conflict') || conflicts === MOST_CONFLICTS) throw error;
    }
  }
  await kept.refresh();
}

/**
 * Whether `kept` already has the slots of `other`. That happens when an earlier attempt succeeded,
 * but its reply was lost.
 */
async function isAlreadyMerged(kept: Vault, other: Vault): Promise<boolean> {
  await kept.refresh();
  return kept.document.slots.some(({ id }) => id === other.document.slots[0]?.id);
}

async function attempt(kept: Vault, other: Vault): Promise<void> {
  const { api } = kept;
  const [ours, theirs] = [await read(kept), await read(other)];
  ensureNoHiddenSheet(theirs.document);
  const { time } = await api.call('describeInstance', {});
  const slots = theirs.document.slots.map(async ({ id, publicKey }) => ({
    id,
    vaultKey: await wrapFor(publicKey, kept.key),
  }));
  const body = {
    revision: ours.revision,
    sealed: await sealVault(kept.key, mergedVault(ours.document, theirs.document, time)),
    expiresAt: ours.expiresAt,
    other: { token: vaultToken(other.key), revision: theirs.revision },
    keepSlots: await Promise.all(slots),
  };
  await retrying(() => api.call('mergeVault', { token: vaultToken(kept.key), body }));
}

async function read({
  api,
  key,
}: Vault): Promise<{ revision: number; expiresAt: string; document: VaultDocument }> {
  const { sealed, ...rest } = await api.call('readVault', { token: vaultToken(key) });
  return { ...rest, document: await openVault(key, sealed) };
}
