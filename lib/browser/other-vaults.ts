import { namesOf, type VaultDocument } from '@/lib/core/vault/document';
import { seenVaults } from './visitor';

// A person can end up with two vaults, and only their browser can notice that.

function othersThan(document: VaultDocument): string[] {
  const names = namesOf(document);
  return (seenVaults.get() ?? []).filter((name) => !names.includes(name));
}

export const hasSeenOtherVault = (document: VaultDocument): boolean =>
  othersThan(document).length > 0;

export function noteVault(document: VaultDocument): void {
  seenVaults.set([...othersThan(document), ...namesOf(document).slice(0, 1)]);
}

export function forgetVault(document: VaultDocument): void {
  const others = othersThan(document);
  seenVaults.set(others.length > 0 ? others : undefined);
}

/**
 * Forgets all vaults but this one. Use it when the others are someone else's, or no longer exist.
 */
export function forgetOtherVaults(document: VaultDocument): void {
  seenVaults.set(namesOf(document).slice(0, 1));
}
