import { getDomain } from 'tldts';
import { ensure } from '@/lib/core/errors';
import { hostOf } from '@/lib/core/request/answerer';
import type { Context } from '../context';
import { ensureNotBlocked } from './blocks';
import { count, ensureLeft, mailboxOf, spend } from './rate-limit';

/** Whoever owns a domain has any number of mailboxes and subdomains. */
const domainOf = (address: string): string => getDomain(hostOf(address)) ?? hostOf(address);

/** The first half of admitting a request or a message: what the sender pays whatever becomes of it. */
export async function admitSender(context: Context, from: string, to: string): Promise<void> {
  await ensureNotBlocked(context, from, to);
  await spend(context, 'requests-from', mailboxOf(from));
  await spend(context, 'requests-from-domain', domainOf(from));
}

export async function admitMail(context: Context, from: string, to: string): Promise<void> {
  await spend(context, 'requests-between', mailboxOf(from), mailboxOf(to));
  await spend(context, 'requests-to', mailboxOf(to));
  await spend(context, 'all-requests');
}

/** A vault or an inbox. */
export async function admitKeeping(
  context: Context,
  limit: 'vaults' | 'inboxes',
  address: string,
): Promise<void> {
  await ensureNotBlocked(context, address);
  await spend(context, limit, mailboxOf(address));
  await spend(context, 'kept-for-domain', domainOf(address));
}

/** The company's address. What a person forwards counts for the case. */
const senderOf = (caseId: string, address?: string): string =>
  address ? domainOf(address) : caseId;

/** It counts nothing, so that announcing an upload takes nothing from anyone else. */
export async function ensureRoomFor(
  context: Context,
  caseId: string,
  bytes: number,
  sender?: string,
): Promise<void> {
  const { store, blobs, config } = context;
  const { perCase, total } = config.storageBytes;
  if (sender) await ensureNotBlocked(context, sender);
  const held = (await store.deliveries(caseId)).reduce((sum, delivery) => sum + delivery.bytes, 0);
  ensure(held + bytes <= perCase, 'case-storage-full', { gigabytes: perCase / 1e9 });
  await ensureLeft(context, 'bytes', bytes, senderOf(caseId, sender));
  ensure(bytes <= (await blobs.room()), 'storage-full');
  ensure(!total || (await store.storedBytes()) + bytes <= total, 'storage-full');
}

/** Once they have arrived. */
export const countBytes = (
  context: Context,
  caseId: string,
  bytes: number,
  sender?: string,
): Promise<unknown> => count(context, 'bytes', bytes, senderOf(caseId, sender));
