import type { Profile, VaultDocument } from '@/lib/core/vault/document';
import { cached, cachedSecret } from './cache';

// What the browser knows of the person before any cryptography is loaded.

/** The vault that this tab has unlocked. */
export const session = cachedSecret<{ key: string; passkey?: string; profile?: Profile }>('vault');

/** The random names of the vaults that were opened in this browser. They open nothing, and name nobody. */
const seen = cached<readonly string[]>('browser', 'vaults');

const othersThan = ({ names = [] }: VaultDocument): string[] =>
  (seen.get() ?? []).filter((name) => !names.includes(name));

export const hasSeenVault = (): boolean => (seen.get() ?? []).length > 0;

export const hasSeenOtherVault = (document: VaultDocument): boolean =>
  othersThan(document).length > 0;

export function noteVault(document: VaultDocument): void {
  seen.set([...othersThan(document), ...(document.names?.slice(0, 1) ?? [])]);
}

export function forgetVault(document: VaultDocument): void {
  const others = othersThan(document);
  seen.set(others.length > 0 ? others : undefined);
}

/** For vaults that are someone else's, or are gone. */
export function forgetOtherVaults({ names = [] }: VaultDocument): void {
  seen.set(names.slice(0, 1));
}
