import { segmentCount } from '@/lib/core/delivery/manifest';
import { ensure } from '@/lib/core/errors';
import type { Context } from '../context';
import type { DeliveryRow, PieceRow } from '../store/store';

/** The manifest's position among a delivery's pieces. Segments count from 0. */
export const MANIFEST = -1;

export type Held = Pick<DeliveryRow, 'id' | 'caseId'>;

export const deliveryFolder = ({ caseId, id }: Held): string => `${caseId}/${id}`;

/**
 * The key of a piece's blob. It includes the piece's hash, so that a late or repeated upload can
 * never change a committed blob.
 */
export const pieceKey = (
  delivery: Held,
  { position, hash }: Pick<PieceRow, 'position' | 'hash'>,
): string => `${deliveryFolder(delivery)}/${position === MANIFEST ? 'manifest' : position}-${hash}`;

/** Finds a delivery among those of the given case, or throws `delivery-unknown`. */
export async function findDelivery(
  { store }: Context,
  params: { case: string; delivery: string },
): Promise<DeliveryRow> {
  const delivery = (await store.deliveries(params.case)).find(({ id }) => id === params.delivery);
  ensure(delivery, 'delivery-unknown');
  return delivery;
}

export function segmentIndex({ bytes, segmentBytes }: DeliveryRow, text: string): number {
  ensure(/^\d+$/.test(text) && Number(text) < segmentCount(bytes, segmentBytes), 'not-found');
  return Number(text);
}
