import type { Bytes } from '@/lib/core/bytes';
import { ciphertextDigest, segmentCount } from '@/lib/core/delivery/manifest';
import { ensureDeliverySize } from '@/lib/core/delivery/pack';
import { ensure } from '@/lib/core/errors';
import type { SealedPart } from '@/lib/core/events/part';
import { newId } from '@/lib/core/keys/printed-code';
import { after, DAY } from '@/lib/core/time';
import { ensureNotRevoked, type Ticket } from '../access/tickets';
import type { Context } from '../context';
import type { Upload } from '../http/handler';
import type { CaseRow, DeliveryRow } from '../store/store';
import { admitAnswer, notifyBoth } from './answer';
import { appendEvent, keepPart } from './chain';
import { MANIFEST, pieceKey } from './pieces';

export async function beginDelivery(
  context: Context,
  record: CaseRow,
  size: Pick<DeliveryRow, 'bytes' | 'segmentBytes'>,
): Promise<DeliveryRow> {
  const { limits, retention } = context.config;
  ensureDeliverySize(size.bytes, limits);
  ensure(size.bytes <= (await context.blobs.room()), 'storage-full');
  await admitAnswer(context, record.id);
  const expiresAt = after(context.now(), retention.uploadDays * DAY);
  const row = { id: newId(), caseId: record.id, ...size, revision: 0, seq: null, expiresAt };
  ensure(await context.store.apply({ do: 'add-delivery', row }), 'case-deleted');
  return row;
}

export async function putPiece(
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
  const stored = await store.apply({ do: 'put-piece', row, expendable: !replaced });
  const spare = stored ? replaced : row;
  if (spare && replaced?.hash !== row.hash) await blobs.remove(pieceKey(delivery, spare));
  ensure(stored, 'delivery-committed');
}

export interface Commit {
  readonly ticket: Ticket;
  readonly answerer: SealedPart;
  readonly contactKey: Bytes;
  /** The commitment to the manifest. */
  readonly manifest: string;
  /** The digest of the segments that the sender means. */
  readonly ciphertext: string;
  readonly message?: string;
}

/** Gives the signed event. `delivery` must have been read after its last piece was stored. */
export async function commit(
  context: Context,
  record: CaseRow,
  { id, bytes, segmentBytes, revision }: DeliveryRow,
  { ticket, answerer, contactKey, manifest, ciphertext, message }: Commit,
): Promise<string> {
  await ensureNotRevoked(context, ticket);
  const [first, ...segments] = await context.store.pieces(id);
  ensure(
    first?.position === MANIFEST &&
      segments.length === segmentCount(bytes, segmentBytes) &&
      ciphertextDigest(segments.map(({ hash }) => hash)) === ciphertext,
    'delivery-incomplete',
  );

  const expiresAt = after(context.now(), context.config.retention.deliveryDays * DAY);
  const facts = { delivery: id, bytes, segments: segments.length, ciphertext, message };
  const parts = { 'manifest.json': manifest, 'answerer.json': answerer.commitment };
  const event = await appendEvent(
    context,
    record.id,
    { type: 'delivered', facts, parts },
    async ({ jws, seq }) => [
      { do: 'commit-delivery', id, revision, seq, expiresAt },
      keepPart(record.id, answerer),
      ...(await notifyBoth(context, record, ticket, contactKey, jws, (messages, to) =>
        messages.delivered(to, record.id, expiresAt, jws),
      )),
    ],
  );
  return event.jws;
}
