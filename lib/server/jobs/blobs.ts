import { HOUR } from '@/lib/core/time';
import { deliveryFolder, pieceKey } from '../cases/pieces';
import type { Context } from '../context';
import type { JobRow } from '../store/store';
import type { JobHandler } from './job';

// Blobs are outside the transaction. These finish its work after a crash, and run once more an hour
// later, for an upload that was still under way.

const onceMore = ({ now }: Context, { createdAt }: JobRow): number | undefined => {
  const left = createdAt.getTime() + HOUR - now().getTime();
  return left > 0 ? left : undefined;
};

export const purge: JobHandler<'purge'> = async (context, { key }, job) => {
  const [caseId = '', id] = key.split('/');
  const { store } = context;
  const isRestored = id
    ? (await store.deliveries(caseId)).some((row) => row.id === id)
    : await store.case(caseId);
  if (isRestored) return undefined;
  await context.blobs.remove(key);
  await store.scrub();
  return onceMore(context, job);
};

/** Removes what lies in a committed delivery's folder and is no piece of it. */
export const tidy: JobHandler<'tidy'> = async (context, delivery, job) => {
  const { store, blobs } = context;
  const pieces = new Set(
    (await store.pieces(delivery.id)).map((piece) => pieceKey(delivery, piece)),
  );
  for await (const key of blobs.list(deliveryFolder(delivery)))
    if (!pieces.has(key)) await blobs.remove(key);
  return onceMore(context, job);
};
