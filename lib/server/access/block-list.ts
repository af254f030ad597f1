import { fromUtf8, utf8 } from '@/lib/core/bytes';
import { ensure } from '@/lib/core/errors';
import { hostOf } from '@/lib/core/request/answerer';
import type { Context } from '../context';
import { isReturnPath } from '../mail/return-path';
import { counterKey, mailboxOf } from './rate-limit';

type BlockListContext = Pick<Context, 'keys' | 'store'>;

/**
 * The row id of an entry. An entry is a mailbox, or a domain, which also blocks all its subdomains.
 */
const idOf = (context: BlockListContext, entry: string): string =>
  counterKey(context, 'block', mailboxOf(entry));

export async function ensureNotBlocked(
  context: BlockListContext,
  ...addresses: string[]
): Promise<void> {
  for (const address of addresses) {
    const labels = hostOf(address).split('.');
    for (const entry of [address, ...labels.map((_, i) => labels.slice(i).join('.'))])
      ensure(!(await context.store.hasBlock(idOf(context, entry))), 'address-blocked', { address });
  }
}

/**
 * Throws unless every address may be sent a code or a request. Besides blocked addresses, this
 * refuses return paths, because a case's requester can read whatever is mailed to its return path.
 */
export async function ensureMailable(
  context: BlockListContext,
  ...addresses: string[]
): Promise<void> {
  for (const address of addresses) ensure(!isReturnPath(address), 'address-reserved', { address });
  await ensureNotBlocked(context, ...addresses);
}

export async function block(context: BlockListContext, entry: string): Promise<void> {
  const sealed = await context.keys.outbox.seal('block', utf8(entry));
  await context.store.apply({ do: 'put-block', row: { id: idOf(context, entry), sealed } });
}

/** Removes an entry from the block list. Returns false if it was not on the list. */
export async function unblock(context: BlockListContext, entry: string): Promise<boolean> {
  const removed = await context.store.apply({ do: 'delete-block', id: idOf(context, entry) });
  await context.store.scrub();
  return removed;
}

export async function blockList({ store, keys }: BlockListContext): Promise<string[]> {
  const entries = (await store.blocks()).map(({ sealed }) =>
    keys.outbox.unseal('block', sealed, 'internal'),
  );
  return (await Promise.all(entries)).map(fromUtf8).sort();
}
