import { HOUR } from '@/lib/core/time';
import { deliveryFolder, pieceKey } from '../cases/pieces';
import type { Context } from '../context';
import type { JobRow } from '../store/store';
import type { JobHandler } from './job';

// Blobs cannot be deleted inside a database transaction, so these jobs make sure that the deletion
// happens even after a crash. Each runs again an hour after it was created, to catch blobs from an
// upload that was still in progress.

const onceMore = ({ now }: Context, { createdAt }: JobRow): number | undefined => {
  const left = createdAt.getTime() + HOUR - now().getTime();
  return left > 0 ? left : undefined;
};

/** Removes the blobs of a deleted case or delivery, unless a restore has brought it back. */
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

/** Removes the blobs in a committed delivery's folder that are not pieces of that delivery. */
export const tidy: JobHandler<'tidy'> = async (context, delivery, job) => {
  const { store, blobs } = context;
  const pieces = new Set(
    (await store.pieces(delivery.id)).map((piece) => pieceKey(delivery, piece)),
  );
  for await (const key of blobs.list(deliveryFolder(delivery)))
    if (!pieces.has(key)) await blobs.remove(key);
  return onceMore(context, job);
};
