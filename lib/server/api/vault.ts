import type { BodyOf } from '@/lib/core/api/endpoints';
import { ensure } from '@/lib/core/errors';
import { decodeJson, encodeJson } from '@/lib/core/schema';
import { after, DAY, toInstant } from '@/lib/core/time';
import { slotContent } from '@/lib/core/vault/slot';
import { AUTHORISE } from '../access/callers';
import { admitVaultOrInbox } from '../access/quotas';
import type { Context } from '../context';
import { applyGuarded, type Guard } from '../store/guarded';
import type { Change } from '../store/store';
import type { Handler } from './handler';

const MAX_SLOTS = 32;
const LONGEST_LIFE = 15 * 365 * DAY;

/**
 * Creating a vault requires a confirmed mailbox, so that vaults cannot be abused as free storage.
 * The vault keeps no record of which mailbox that was.
 */
export const createVault: Handler<'createVault'> = async (context, { ticket, body }) => {
  // Look for an existing vault before checking the rate limit. A client that retries after a lost
  // response then gets `conflict`, even if its first call used up the limit.
  const guard: Guard = async () => {
    ensure(!(await context.store.vault(body.id)), 'conflict');
    return admitVaultOrInbox(context, 'vaults', ticket.address);
  };
  const changes = vaultChanges(context, 'add-vault', body.id, 0, body);
  ensure(await applyGuarded(context.store, guard, ...changes), 'conflict');
};

export const writeVault: Handler<'writeVault'> = async (context, { vault, body }) => {
  const slots = (await context.store.slotCount(vault.id)) + body.addSlots.length;
  ensure(slots <= MAX_SLOTS, 'too-many-passkeys', { limit: MAX_SLOTS - 1 });
  const changes = vaultChanges(context, 'replace-vault', vault.id, body.revision + 1, body);
  ensure(await context.store.apply(...changes), 'conflict');
};

export const rekeyVault: Handler<'rekeyVault'> = async (context, { vault, body }) => {
  const slots = [...body.addSlots, ...(await keptSlots(context, vault.id, body.keepSlots))];
  ensure(slots.length > 0 && slots.length <= MAX_SLOTS, 'too-many-passkeys', {
    limit: MAX_SLOTS - 1,
  });
  const deletion: Change = { do: 'delete-vault', id: vault.id, revision: body.revision };
  const changes = vaultChanges(context, 'add-vault', body.id, 0, { ...body, addSlots: slots });
  ensure(await context.store.apply(deletion, ...changes), 'conflict');
  await context.store.scrub();
};

export const mergeVault: Handler<'mergeVault'> = async (context, { vault, body }) => {
  const { vault: other } = await AUTHORISE.vault(context, body.other.token, '');
  ensure(other.id !== vault.id, 'vault-same');
  const addSlots = await keptSlots(context, other.id, body.keepSlots);
  const slots = (await context.store.slotCount(vault.id)) + addSlots.length;
  ensure(slots <= MAX_SLOTS, 'too-many-passkeys', { limit: MAX_SLOTS - 1 });
  const deletion: Change = { do: 'delete-vault', id: other.id, revision: body.other.revision };
  const changes = vaultChanges(context, 'replace-vault', vault.id, body.revision + 1, {
    ...body,
    addSlots,
  });
  ensure(await context.store.apply(deletion, ...changes), 'conflict');
  await context.store.scrub();
};

/**
 * Reads the slots to keep from a vault that is about to be deleted, and returns them with the new
 * wrapped vault key, ready to be added again.
 */
async function keptSlots(
  { store }: Context,
  vaultId: string,
  kept: BodyOf<'rekeyVault'>['keepSlots'],
): Promise<BodyOf<'rekeyVault'>['addSlots']> {
  const slots = [];
  for (const { id, vaultKey } of kept) {
    const slot = await store.slot(id);
    ensure(slot?.vaultId === vaultId, 'conflict');
    slots.push({
      id,
      content: { ...decodeJson(slotContent, slot.content, 'vault-damaged'), vaultKey },
    });
  }
  return slots;
}

export const readVault: Handler<'readVault'> = (_, { vault: { revision, sealed, expiresAt } }) =>
  Promise.resolve({ revision, sealed, expiresAt: toInstant(expiresAt) });

export const readSlot: Handler<'readSlot'> = (_, { slot }) =>
  Promise.resolve(decodeJson(slotContent, slot.content, 'vault-damaged'));

export const deleteVault: Handler<'deleteVault'> = async ({ store }, { vault }) => {
  await store.apply({ do: 'delete-vault', id: vault.id });
  await store.scrub();
};

function vaultChanges(
  { now }: Context,
  action: 'add-vault' | 'replace-vault',
  id: string,
  revision: number,
  { sealed, addSlots, ...rest }: Omit<BodyOf<'writeVault'>, 'revision'>,
): Change[] {
  const expiresAt = new Date(rest.expiresAt);
  ensure(expiresAt > now() && expiresAt < after(now(), LONGEST_LIFE), 'request-invalid', {
    reason: 'expiresAt: must be within the next 15 years',
  });
  const slots = addSlots.map((slot): Change => ({
    do: 'add-slot',
    row: { id: slot.id, vaultId: id, content: encodeJson(slotContent.encode(slot.content)) },
  }));
  return [{ do: action, row: { id, revision, sealed, expiresAt } }, ...slots];
}
