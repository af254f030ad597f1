import { isHandbackError } from '@/lib/core/errors';
import { after, HOUR, MINUTE } from '@/lib/core/time';
import type { Context } from '../context';
import { newJob } from '../jobs/job';
import type { Change, DeliveryRow } from '../store/store';
import { appendEvent } from './append-event';
import { deliveryFolder } from './pieces';

const BATCH = 100;

type DeletionContext = Pick<Context, 'keys' | 'store' | 'blobs' | 'now'>;

export async function deleteCase(
  context: DeletionContext,
  id: string,
  expiredBy?: Date,
): Promise<void> {
  if (
    await context.store.apply({ do: 'delete-case', id, expiredBy }, await purgeLater(context, id))
  )
    await purge(context, id);
}

type Stored = Pick<DeliveryRow, 'id' | 'caseId' | 'seq'>;

/**
 * Returns the changes that delete a delivery, and a `purge` that removes its blobs. Call `purge`
 * once the changes are stored.
 */
export async function discarding(
  context: Context,
  delivery: Stored,
  expiredBy?: Date,
): Promise<{ changes: Change[]; purge: () => Promise<void> }> {
  const folder = deliveryFolder(delivery);
  return {
    changes: [
      { do: 'delete-delivery', id: delivery.id, committed: delivery.seq !== null, expiredBy },
      await purgeLater(context, folder),
    ],
    purge: () => purge(context, folder),
  };
}

/**
 * Deletes a delivery. A committed one leaves an `erased` event, and an unfinished upload leaves no
 * trace.
 */
export async function deleteDelivery(
  context: Context,
  delivery: DeliveryRow,
  by: 'person' | 'retention',
): Promise<void> {
  const { id, caseId, seq } = delivery;
  const { changes, purge } = await discarding(
    context,
    delivery,
    by === 'retention' && seq !== null ? context.now() : undefined,
  );
  if (seq !== null) {
    await appendEvent(context, caseId, {
      content: { type: 'erased', facts: { delivery: id, by }, parts: {} },
      repeats: ({ type, facts }) => type === 'erased' && facts.delivery === id,
      alongside: () => changes,
    });
  } else if (!(await context.store.apply(...changes))) {
    // The upload was committed in the meantime, so its blobs must stay.
    return;
  }
  await purge();
}

/**
 * Deletes a batch of expired cases and deliveries, unless the system clock has jumped. Returns the
 * milliseconds to wait before the next run.
 */
export async function sweep(context: Context): Promise<number> {
  const now = await context.clock.trustedNow();
  if (!now) return MINUTE;
  const { caseIds, deliveries } = await context.store.expired(now, BATCH);
  // These errors are harmless. The delivery was deleted with its case, another server deleted the
  // item first, or its case has just been frozen. Blobs that could not be removed have a purge job.
  const ignoreHarmless = (error: unknown): void => {
    if (!isHandbackError(error, 'conflict', 'case-deleted', 'storage-unavailable')) throw error;
  };
  for (const id of caseIds) await deleteCase(context, id, now).catch(ignoreHarmless);
  for (const delivery of deliveries)
    await deleteDelivery(context, delivery, 'retention').catch(ignoreHarmless);
  await context.store.apply({ do: 'expire', now });
  await context.store.scrub();
  return caseIds.length === BATCH || deliveries.length === BATCH ? 0 : HOUR;
}

async function purge({ blobs, store }: DeletionContext, key: string): Promise<void> {
  await store.scrub();
  await blobs.remove(key);
}

const purgeLater = (context: DeletionContext, key: string): Promise<Change> =>
  newJob(context, 'purge', { key }, undefined, after(context.now(), MINUTE));
