import { type UsedPasskey, Vault } from '@/lib/client/person/vault/vault';
import type { MailboxTicket } from '@/lib/client/transport/api';
import { fromBase64Url, toBase64Url } from '@/lib/core/bytes';
import { ensure } from '@/lib/core/errors';
import {
  newRecoveryCode,
  readRecoveryCode,
  type RecoveryCode,
} from '@/lib/core/keys/recovery-code';
import type { SlotSecret } from '@/lib/core/vault/slot';
import { cachedSecret } from './cache';
import { pageApi } from './instance';
import { createPasskey, secretOfPasskey } from './passkeys';
import { remember } from './session';

/**
 * Keys that have no vault yet. They are cached, so that a reload does not invalidate a recovery
 * sheet that has already been printed.
 */
export interface NewKeys {
  readonly code: RecoveryCode;
  readonly passkey?: Omit<UsedPasskey, 'secret'> & { readonly secret?: string };
}

const pending = cachedSecret<NewKeys>('new-keys');

export const pendingKeys = (): NewKeys | undefined => pending.get();

export async function beginKeys(passkeyLabel?: string): Promise<NewKeys> {
  const passkey = passkeyLabel ? await createPasskey(passkeyLabel) : undefined;
  const keys = {
    code: pending.get()?.code ?? newRecoveryCode(),
    passkey: passkey && { ...passkey, secret: passkey.secret && toBase64Url(passkey.secret) },
  };
  pending.set(keys);
  return keys;
}

/**
 * Creates the vault, but only if `typed` is the recovery code. That shows that the person has kept
 * the recovery sheet.
 */
export async function finishKeys(
  { code, passkey }: NewKeys,
  typed: string,
  ticket: MailboxTicket,
): Promise<Vault> {
  ensure(readRecoveryCode(typed) === code, 'recovery-code-other');
  const secret = passkey?.secret ? (fromBase64Url(passkey.secret) as SlotSecret) : undefined;
  const vault = await Vault.create(pageApi(), ticket, code, passkey && { ...passkey, secret });
  pending.set(undefined);
  return remember(vault, passkey?.id);
}

export async function addPasskeyHere(vault: Vault, label: string): Promise<void> {
  const passkey = await createPasskey(label);
  await vault.addPasskey({
    ...passkey,
    secret: passkey.secret ?? (await secretOfPasskey(passkey.id)),
  });
  remember(vault, passkey.id);
}
