import { ciphertextDigest, segmentCount } from '@/lib/core/delivery/manifest';
import { ensureDeliverySize } from '@/lib/core/delivery/pack';
import { ensure } from '@/lib/core/errors';
import { commitmentsOf } from '@/lib/core/events/event';
import { newId } from '@/lib/core/keys/printed-code';
import { after, DAY } from '@/lib/core/time';
import { admitAnswer, answererPart, notifyBoth } from '../cases/answer';
import { appendEvent, history, keepPart } from '../cases/chain';
import { findDelivery, MANIFEST, pieceKey, segmentIndex } from '../cases/pieces';
import { deleteDelivery } from '../cases/retention';
import type { Context } from '../context';
import type { Handler, Upload } from '../http/handler';
import { Messages } from '../mail/messages';
import type { DeliveryRow } from '../store/store';

/** Room for OpenPGP's packet headers and tags around one segment. */
const SEGMENT_OVERHEAD = 16 * 1024;
/** A manifest may take this much for each file that a delivery may hold, and for itself. */
const MANIFEST_BYTES_PER_FILE = 512;
const MANIFEST_BASE_BYTES = 4 * 1024 * 1024;

export const openDelivery: Handler<'openDelivery'> = async (context, { record, body }) => {
  const { limits, retention } = context.config;
  ensureDeliverySize(body.bytes, limits);
  await admitAnswer(context, record.id);
  const expiresAt = after(context.now(), retention.uploadDays * DAY);
  const row = { id: newId(), caseId: record.id, ...body, revision: 0, seq: null, expiresAt };
  ensure(await context.store.apply({ do: 'add-delivery', row }), 'case-deleted');
  return { delivery: row.id };
};

export const readUpload: Handler<'readUpload'> = async (context, { params }) => {
  const { id, caseId, seq } = await findDelivery(context, params);
  const event = seq === null ? undefined : (await history(context, caseId))[seq];
  return {
    segments: (await context.store.pieces(id))
      .filter(({ position }) => position !== MANIFEST)
      .map(({ position, hash, tag }) => ({ index: position, hash, tag: tag ?? undefined })),
    committed: event && commitmentsOf(event)['manifest.json'],
  };
};

export const putSegment: Handler<'putSegment'> = async (context, { params, body }) => {
  const delivery = await findDelivery(context, params);
  const index = segmentIndex(delivery, params.index);
  const plaintext = Math.min(delivery.segmentBytes, delivery.bytes - index * delivery.segmentBytes);
  await putPiece(context, delivery, index, body, plaintext + SEGMENT_OVERHEAD);
};

export const putManifest: Handler<'putManifest'> = async (context, { params, body }) => {
  const limit = MANIFEST_BASE_BYTES + context.config.limits.deliveryFiles * MANIFEST_BYTES_PER_FILE;
  await putPiece(context, await findDelivery(context, params), MANIFEST, body, limit);
};

export const cancelDelivery: Handler<'cancelDelivery'> = async (context, { params }) => {
  const delivery = await findDelivery(context, params);
  ensure(delivery.seq === null, 'delivery-committed');
  await deleteDelivery(context, delivery, 'retention');
};

export const commitDelivery: Handler<'commitDelivery'> = async (
  context,
  { record, ticket, params, body },
) => {
  const delivery = await findDelivery(context, params);
  const answerer = await answererPart(record, ticket, body.answererSalt);
  const earlier = delivery.seq !== null && (await context.store.events(record.id))[delivery.seq];
  if (earlier) return { event: earlier, answerer: answerer.opening.content };

  const [manifest, ...segments] = await context.store.pieces(delivery.id);
  const ciphertext = ciphertextDigest(segments.map(({ hash }) => hash));
  ensure(manifest?.position === MANIFEST, 'delivery-incomplete');
  ensure(
    segments.length === segmentCount(delivery.bytes, delivery.segmentBytes),
    'delivery-incomplete',
  );
  ensure(ciphertext === body.ciphertext, 'delivery-incomplete');

  const { id, bytes, revision } = delivery;
  const expiresAt = after(context.now(), context.config.retention.deliveryDays * DAY);
  const facts = { delivery: id, bytes, segments: segments.length, ciphertext };
  const parts = { 'manifest.json': body.manifest, 'answerer.json': answerer.commitment };
  const event = await appendEvent(
    context,
    record.id,
    { type: 'delivered', facts, parts },
    async ({ jws, seq }) => [
      { do: 'commit-delivery', id, revision, seq, expiresAt },
      keepPart(record.id, answerer),
      ...(await notifyBoth(context, record, ticket, body.contactKey, jws, (to) =>
        new Messages(context.config).delivered(to, record.id, expiresAt, jws),
      )),
    ],
  );
  return { event: event.jws, answerer: answerer.opening.content };
};

async function putPiece(
  { store, blobs }: Context,
  delivery: DeliveryRow,
  position: number,
  upload: Upload,
  limit: number,
): Promise<void> {
  ensure(delivery.seq === null, 'delivery-committed');
  const row = { deliveryId: delivery.id, position, hash: upload.sha256, tag: upload.tag ?? null };
  await blobs.put(pieceKey(delivery, row), upload.read(limit));

  const replaced = await store.piece(delivery.id, position);
  const stored = await store.apply({ do: 'put-piece', row });
  const spare = stored ? replaced : row;
  if (spare && replaced?.hash !== row.hash) await blobs.remove(pieceKey(delivery, spare));
  ensure(stored, 'delivery-committed');
}
