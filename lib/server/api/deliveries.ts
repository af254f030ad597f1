import { ensure } from '@/lib/core/errors';
import type { StoredBlob } from '../blobs/blobs';
import { findDelivery, MANIFEST, pieceKey, segmentIndex } from '../cases/pieces';
import { deleteDelivery } from '../cases/retention';
import type { Context } from '../context';
import type { DeliveryRow } from '../store/store';
import type { Handler } from './handler';

export const readSegment: Handler<'readSegment'> = async (context, { params }) => {
  const delivery = await committedDelivery(context, params);
  const index = segmentIndex(delivery, params.index);
  const blob = await readPiece(context, delivery, index);
  ensure(blob, 'segment-missing', { number: index + 1 });
  return blob;
};

export const readManifest: Handler<'readManifest'> = async (context, { params }) => {
  const blob = await readPiece(context, await committedDelivery(context, params), MANIFEST);
  ensure(blob, 'delivery-unknown');
  return blob;
};

export const eraseDelivery: Handler<'eraseDelivery'> = async (context, { params }) => {
  await deleteDelivery(context, await committedDelivery(context, params), 'person');
};

/** Finds a committed delivery. An unfinished upload is reported as `delivery-unknown`. */
async function committedDelivery(
  context: Context,
  params: { case: string; delivery: string },
): Promise<DeliveryRow> {
  const delivery = await findDelivery(context, params);
  ensure(delivery.seq !== null, 'delivery-unknown');
  return delivery;
}

async function readPiece(
  { store, blobs }: Context,
  delivery: DeliveryRow,
  position: number,
): Promise<StoredBlob | undefined> {
  const piece = await store.piece(delivery.id, position);
  return piece && blobs.get(pieceKey(delivery, piece));
}
