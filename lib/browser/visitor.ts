import type { Profile } from '@/lib/core/vault/document';
import { cached, cachedSecret } from './cache';

// What the browser knows of the person before any cryptography is loaded.

/** The vault that this tab has unlocked. */
export const session = cachedSecret<{ key: string; passkey?: string; profile?: Profile }>('vault');

/**
 * The names (see `namesOf`) of the vaults that were opened in this browser. A name cannot open a
 * vault, and identifies nobody.
 */
export const seenVaults = cached<readonly string[]>('browser', 'vaults');

export const hasSeenVault = (): boolean => (seenVaults.get() ?? []).length > 0;
