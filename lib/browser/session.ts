import { type UsedPasskey, Vault } from '@/lib/client/person/vault/vault';
import { fromBase64Url, toBase64Url } from '@/lib/core/bytes';
import { HandbackError, isHandbackError } from '@/lib/core/errors';
import { readRecoveryCode } from '@/lib/core/keys/recovery-code';
import type { VaultKey } from '@/lib/core/vault/document';
import { recoverySecret, type SlotSecret } from '@/lib/core/vault/slot';
import { pageApi } from './instance';
import { noteVault } from './other-vaults';
import { choosePasskey } from './passkeys';
import { session } from './visitor';

/** A passkey that was just tried and opened no slot. */
let stranded: { id: string; secret: SlotSecret } | undefined;

export function remember(vault: Vault, passkey?: string): Vault {
  session.set({ key: toBase64Url(vault.key), passkey, profile: vault.document.profile });
  noteVault(vault.document);
  return vault;
}

/**
 * Waits for a change that gives the vault a new key, and stores that key in the session. It stores
 * nothing if the tab was locked in the meantime.
 */
export async function rememberChanged(change: Promise<Vault>): Promise<void> {
  const wasOpen = session.get() !== undefined;
  const vault = await change;
  if (!wasOpen || session.get()) remember(vault);
}

export async function resumeVault(): Promise<Vault | undefined> {
  const key = session.get()?.key;
  if (!key) return undefined;
  try {
    const vault = await Vault.open(pageApi(), fromBase64Url(key) as VaultKey);
    // Refresh the session, unless the tab was locked while the vault was being opened.
    return session.get()?.key === key ? remember(vault, session.get()?.passkey) : vault;
  } catch (error) {
    if (!isHandbackError(error, 'vault-unknown')) throw error;
    session.set(undefined);
    return undefined;
  }
}

/** An open vault, and the passkey that opened it, if any. It is not in the tab's session yet. */
export interface UnlockedVault {
  readonly vault: Vault;
  readonly passkey?: string;
}

export async function openWithPasskey(): Promise<UnlockedVault> {
  const passkey = await choosePasskey();
  try {
    return { vault: await Vault.unlock(pageApi(), passkey.secret), passkey: passkey.id };
  } catch (error) {
    if (!isHandbackError(error, 'slot-unknown')) throw error;
    stranded = passkey;
    throw new HandbackError('passkey-unknown');
  }
}

export async function openWithCode(typed: string): Promise<UnlockedVault> {
  const vault = await Vault.unlock(pageApi(), recoverySecret(readRecoveryCode(typed)));
  // A synced passkey can have a different PRF output on each device. If one of this vault's
  // passkeys has just failed to open it, add its output, so that it works on this device from now
  // on.
  const known = vault.document.passkeys.find(({ id }) => id === stranded?.id);
  if (known) await vault.addPasskey({ ...known, secret: stranded?.secret });
  stranded = undefined;
  return { vault, passkey: known?.id };
}

/** The passkey most likely to be at hand: the one used in this tab, or else the newest. */
export function passkeyAtHand({ document: { passkeys } }: Vault): UsedPasskey | undefined {
  return passkeys.find(({ id }) => id === session.get()?.passkey) ?? passkeys.at(-1);
}
