import { useCallback, useEffect, useSyncExternalStore } from 'react';
import type { Vault } from '@/lib/client/person/vault/vault';
import { isHandbackError } from '@/lib/core/errors';
import { SECOND } from '@/lib/core/time';
import { useLoaded, usePolling } from '../../ui/use-loaded';

/**
 * Re-renders the component whenever this tab, another tab or another device changes the vault.
 * Calls `onGone` if the vault was deleted, merged or given a new key elsewhere.
 */
export function useLiveVault(vault: Vault, onGone: () => void): { stale: boolean } {
  useSyncExternalStore(vault.watch, () => vault.document);
  const { error, reload } = useLoaded(useCallback(() => vault.refresh(), [vault]));
  usePolling(reload, 20 * SECOND);
  const isGone = isHandbackError(error, 'vault-unknown');
  useEffect(() => {
    if (isGone) onGone();
  }, [isGone, onGone]);
  return { stale: error !== undefined && !isGone };
}
