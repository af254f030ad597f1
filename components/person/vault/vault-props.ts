import type { Vault } from '@/lib/client/person/vault/vault';

export interface VaultProps {
  readonly vault: Vault;
  /** Call this after a change that requires the vault to be opened again, such as a new key. */
  readonly onChange: () => void;
}
