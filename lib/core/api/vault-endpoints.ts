import * as z from 'zod';
import { bytes, count, digest, instant } from '../schema';
import { slotContent } from '../vault/slot';
import { code, type Endpoint } from './endpoint';

const MAX_VAULT_BODY_BYTES = 4 * 1024 * 1024;

const vaultContent = {
  sealed: bytes,
  expiresAt: instant,
  addSlots: z.array(z.object({ id: digest, content: slotContent })).max(8),
};

/** The slots to keep, each with its new wrapped vault key. */
const keepSlots = z.array(z.object({ id: digest, vaultKey: slotContent.shape.vaultKey })).max(32);

export const VAULT_ENDPOINTS = {
  createVault: {
    summary: 'Store a new vault with its first slots',
    method: 'POST',
    path: '/vault',
    caller: 'mailbox',
    body: z.object({ id: digest, ...vaultContent }),
    maxBodyBytes: MAX_VAULT_BODY_BYTES,
  },
  readSlot: {
    summary: 'The wrapped vault key of one slot',
    method: 'GET',
    path: '/slot',
    caller: 'slot',
    response: slotContent,
  },
  readVault: {
    summary: 'The sealed vault',
    method: 'GET',
    path: '/vault',
    caller: 'vault',
    response: z.object({ revision: count, sealed: bytes, expiresAt: instant }),
  },
  writeVault: {
    summary: 'Replace the vault, if it is still at the given revision',
    method: 'PUT',
    path: '/vault',
    caller: 'vault',
    body: z.object({ revision: count, ...vaultContent }),
    maxBodyBytes: MAX_VAULT_BODY_BYTES,
  },
  rekeyVault: {
    summary:
      'Replace the vault with one under another key and token. Slots that are not kept are deleted',
    method: 'POST',
    path: '/vault/successor',
    caller: 'vault',
    body: z.object({
      id: digest,
      revision: count,
      ...vaultContent,
      keepSlots,
    }),
    maxBodyBytes: MAX_VAULT_BODY_BYTES,
  },
  mergeVault: {
    summary: 'Replace the vault, delete another one, and move the slots of that one here',
    method: 'POST',
    path: '/vault/merger',
    caller: 'vault',
    body: z.object({
      revision: count,
      sealed: bytes,
      expiresAt: instant,
      other: z.object({ token: code, revision: count }),
      keepSlots,
    }),
    maxBodyBytes: MAX_VAULT_BODY_BYTES,
  },
  deleteVault: {
    summary: 'Delete the vault and its slots',
    method: 'DELETE',
    path: '/vault',
    caller: 'vault',
  },
} as const satisfies Record<string, Endpoint>;
