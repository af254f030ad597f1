import type { Vault } from '@/lib/client/person/vault/vault';

export interface VaultProps {
  readonly vault: Vault;
  /** The vault must be opened anew. */
  readonly onChange: () => void;
}
