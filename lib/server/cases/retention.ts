import { after, HOUR } from '@/lib/core/time';
import type { Context } from '../context';
import { newJob } from '../jobs/job';
import type { Change, DeliveryRow } from '../store/store';
import { appendEvent } from './chain';

const BATCH = 100;

export const deliveryFolder = ({ caseId, id }: Stored): string => `${caseId}/${id}`;

export async function deleteCase(context: Context, id: string): Promise<void> {
  await context.store.apply({ do: 'delete-case', id }, await purgeLater(context, id));
  await purge(context, id);
}

type Stored = Pick<DeliveryRow, 'id' | 'caseId' | 'seq'>;

/** The changes that remove a delivery, and what to do once they are stored. */
export async function discarding(
  context: Context,
  delivery: Stored,
): Promise<{ changes: Change[]; purge: () => Promise<void> }> {
  const folder = deliveryFolder(delivery);
  return {
    changes: [
      { do: 'delete-delivery', id: delivery.id, committed: delivery.seq !== null },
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
  const { changes, purge } = await discarding(context, delivery);
  if (seq !== null) {
    await appendEvent(
      context,
      caseId,
      { type: 'erased', facts: { delivery: id, by }, parts: {} },
      () => changes,
    );
  } else if (!(await context.store.apply(...changes))) {
    // It was committed in the meantime.
    return;
  }
  await purge();
}

/** Deletes a batch of what has expired, and says whether there may be more. */
export async function sweep(context: Context): Promise<boolean> {
  const now = context.now();
  const { caseIds, deliveries } = await context.store.expired(now, BATCH);
  for (const id of caseIds) await deleteCase(context, id);
  for (const delivery of deliveries) {
    if (!caseIds.includes(delivery.caseId)) await deleteDelivery(context, delivery, 'retention');
  }
  await context.store.apply({ do: 'expire', now });
  await context.store.scrub();
  return caseIds.length === BATCH || deliveries.length === BATCH;
}

async function purge({ blobs, store }: Context, key: string): Promise<void> {
  await blobs.remove(key);
  await store.scrub();
}

/** Blobs are outside the transaction. This finishes the work after a crash, or a straggling upload. */
const purgeLater = (context: Context, key: string): Promise<Change> =>
  newJob(context, 'purge', { key }, undefined, after(context.now(), HOUR));
