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

/** The changes that remove a delivery, and what to do once they are stored. */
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

/** A committed delivery leaves an event behind. An unfinished upload never existed. */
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
    // It was committed in the meantime.
    return;
  }
  await purge();
}

/** Deletes a batch of what has expired, unless the clock has leapt. Gives the time until its next turn. */
export async function sweep(context: Context): Promise<number> {
  const now = await context.clock.trustedNow();
  if (!now) return MINUTE;
  const { caseIds, deliveries } = await context.store.expired(now, BATCH);
  // It has gone with its case, another instance was first, or it has just been frozen. Blobs that stay have a job.
  const goOn = (error: unknown): void => {
    if (!isHandbackError(error, 'conflict', 'case-deleted', 'storage-unavailable')) throw error;
  };
  for (const id of caseIds) await deleteCase(context, id, now).catch(goOn);
  for (const delivery of deliveries)
    await deleteDelivery(context, delivery, 'retention').catch(goOn);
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
