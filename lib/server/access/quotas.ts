import { getDomain } from 'tldts';
import { ensure } from '@/lib/core/errors';
import { hostOf } from '@/lib/core/request/answerer';
import type { Context } from '../context';
import type { Change } from '../store/store';
import { ensureMailable, ensureNotBlocked } from './block-list';
import { charges, mailboxOf, type Use, use } from './rate-limit';

// Each `admit…` function is a `Guard`, or part of one. It throws if a limit would be exceeded, and
// writes nothing: the caller applies the returned changes together with its own write.

/**
 * The registrable domain of an address. Some limits are counted by it, because the owner of a
 * domain can create any number of mailboxes and subdomains.
 */
const domainOf = (address: string): string => getDomain(hostOf(address)) ?? hostOf(address);

interface Correspondence {
  readonly kind: 'requests' | 'messages';
  readonly from: string;
  readonly to: string;
  /** The person sends it themselves, so it does not count towards the company's daily limit. */
  readonly selfSent?: boolean;
}

export async function admitMail(
  context: Context,
  { kind, from, to, selfSent }: Correspondence,
): Promise<Change[]> {
  await ensureMailable(context, from, to);
  return charges(
    context,
    use(`${kind}-from`, mailboxOf(from)),
    use(`${kind}-from-domain`, domainOf(from)),
    use(`${kind}-between`, mailboxOf(from), mailboxOf(to)),
    ...(selfSent ? [] : [use(`${kind}-to`, mailboxOf(to))]),
    use(`all-${kind}`),
  );
}

/** Checks that the owner of `address` may create another vault or inbox. */
export async function admitVaultOrInbox(
  context: Context,
  limit: 'vaults' | 'inboxes',
  address: string,
): Promise<Change[]> {
  await ensureNotBlocked(context, address);
  return charges(
    context,
    use(limit, mailboxOf(address)),
    use('kept-for-domain', domainOf(address)),
  );
}

export interface PlannedUpload {
  readonly caseId: string;
  readonly bytes: number;
  /**
   * The company's address, whose domain is charged for the bytes. A person's forward has no sender,
   * and is charged to the case.
   */
  readonly sender?: string;
}

export const bytesUse = ({ caseId, bytes, sender }: PlannedUpload): Use => ({
  ...use('bytes', sender ? domainOf(sender) : caseId),
  amount: bytes,
});

/**
 * Checks that an announced upload would fit. Space is reserved only within the upload's own case,
 * so that announcing an upload cannot use up anyone else's quota.
 */
export async function admitUpload(context: Context, upload: PlannedUpload): Promise<Change[]> {
  const { store, blobs, config } = context;
  const { caseId, bytes, sender } = upload;
  const { perCase, total } = config.storageBytes;
  if (sender) await ensureNotBlocked(context, sender);
  const held = (await store.deliveries(caseId)).reduce((sum, delivery) => sum + delivery.bytes, 0);
  ensure(held + bytes <= perCase, 'case-storage-full', { gigabytes: perCase / 1e9 });
  await charges(context, bytesUse(upload));
  ensure(bytes <= (await blobs.room()), 'storage-full');
  ensure(!total || (await store.storedBytes()) + bytes <= total, 'storage-full');
  return [{ do: 'limit-case-bytes', caseId, most: perCase }];
}

/**
 * Checks the storage limits again when an upload is committed. Concurrent uploads may each have
 * fitted when they began, so the order of their commits decides which of them are accepted.
 */
export async function admitCommit(context: Context, upload: PlannedUpload): Promise<Change[]> {
  const { total } = context.config.storageBytes;
  const counted = await charges(context, bytesUse(upload));
  if (!total) return counted;
  ensure((await context.store.committedBytes()) + upload.bytes <= total, 'storage-full');
  return [...counted, { do: 'limit-committed-bytes', most: total }];
}
