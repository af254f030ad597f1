import { getDomain } from 'tldts';
import { ensure } from '@/lib/core/errors';
import { hostOf } from '@/lib/core/request/answerer';
import type { Context } from '../context';
import type { Change } from '../store/store';
import { ensureMailable, ensureNotBlocked } from './block-list';
import { charges, mailboxOf, type Use, use } from './rate-limit';

// Each `admit…` function is a `Guard`, or a part of one: it checks every limit and spends nothing.

/** Whoever owns a domain has any number of mailboxes and subdomains. */
const domainOf = (address: string): string => getDomain(hostOf(address)) ?? hostOf(address);

interface Correspondence {
  readonly kind: 'requests' | 'messages';
  readonly from: string;
  readonly to: string;
  /** The person sends it themselves, so it takes nothing from the company's allowance. */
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

/** A vault or an inbox. */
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
  /** The company's address. What a person forwards counts for the case. */
  readonly sender?: string;
}

export const bytesUse = ({ caseId, bytes, sender }: PlannedUpload): Use => ({
  ...use('bytes', sender ? domainOf(sender) : caseId),
  amount: bytes,
});

/** An announced upload takes room in its own case only, so that it takes nothing from anyone else. */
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

/** Uploads that ran side by side each had room when they began. Their commits decide which of them fit. */
export async function admitCommit(context: Context, upload: PlannedUpload): Promise<Change[]> {
  const { total } = context.config.storageBytes;
  const counted = await charges(context, bytesUse(upload));
  if (!total) return counted;
  ensure((await context.store.committedBytes()) + upload.bytes <= total, 'storage-full');
  return [...counted, { do: 'limit-committed-bytes', most: total }];
}
