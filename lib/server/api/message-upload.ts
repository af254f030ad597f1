import type { Bytes } from '@/lib/core/bytes';
import { ciphertextDigest, type Manifest, SEGMENT_BYTES } from '@/lib/core/delivery/manifest';
import { ensureDeliverySize } from '@/lib/core/delivery/pack';
import { ensure } from '@/lib/core/errors';
import { newSalt, sealPart } from '@/lib/core/events/part';
import { readRecipientKey } from '@/lib/core/keys/case-key';
import { ensureAddressedTo } from '@/lib/core/keys/foreign-message';
import { sha256Bulk } from '@/lib/core/keys/hash';
import { encodeJson } from '@/lib/core/schema';
import { chunksOf, inBlocks, streamOf } from '@/lib/core/streams';
import { ensureNotRevoked } from '../access/tickets';
import { answererPart } from '../cases/answer';
import { beginDelivery, commit, putPiece } from '../cases/delivery';
import { findDelivery, MANIFEST } from '../cases/pieces';
import { deleteDelivery } from '../cases/retention';
import { receiverOf } from '../cases/transfer';
import type { Context } from '../context';
import type { DeliveryRow } from '../store/store';
import type { Handler } from './handler';

/** Enough for the session keys of a hundred recipients. */
const START_BYTES = 64 * 1024;

/** Does what a client does for our own kind, so that the person can fetch this one by segment too. */
export const putMessage: Handler<'putMessage'> = async (context, { caseRow, ticket, body }) => {
  const { contactKey } = ticket;
  ensure(contactKey, 'request-invalid', { reason: 'this call takes an upload token' });
  const bytes = body.length;
  ensure(bytes !== undefined, 'length-required');
  ensureDeliverySize(bytes, context.config.limits);

  // Before anything is stored or counted: plaintext that was sent by mistake must not reach the disk.
  const key = await readRecipientKey(caseRow.publicKey);
  const blocks = inBlocks(body.read(bytes), SEGMENT_BYTES);
  let block = await blocks.next();
  const receiver = (await receiverOf(context, caseRow.id, contactKey))?.key;
  await ensureAddressedTo(
    key,
    block.done ? new Uint8Array() : block.value.subarray(0, START_BYTES),
    receiver,
  );

  const delivery = await beginDelivery(
    context,
    caseRow,
    { bytes, segmentBytes: SEGMENT_BYTES },
    ticket,
  );
  const current = (): Promise<DeliveryRow> =>
    findDelivery(context, { case: caseRow.id, delivery: delivery.id });

  try {
    const segments: string[] = [];
    for (; !block.done; block = await blocks.next()) {
      // This one call can last for hours.
      await ensureNotRevoked(context, ticket);
      segments.push(await store(context, delivery, segments.length, block.value));
    }
    const { sha256 } = body;
    const manifest: Manifest = {
      v: 1,
      kind: 'message',
      case: caseRow.id,
      delivery: delivery.id,
      segmentBytes: SEGMENT_BYTES,
      segments,
    };
    const part = await sealPart(receiver ? [key, receiver] : [key], encodeJson(manifest));
    await store(context, delivery, MANIFEST, part.sealed);
    const event = await commit(context, caseRow, await current(), {
      ticket,
      contactKey,
      answerer: await answererPart(caseRow, ticket, newSalt()),
      manifest: part.commitment,
      ciphertext: ciphertextDigest(segments),
      message: sha256,
    });
    return { event, sha256, bytes };
  } finally {
    // It cannot be resumed. Once it is committed, this does nothing.
    await deleteDelivery(context, delivery, 'retention');
  }
};

async function store(
  context: Context,
  delivery: DeliveryRow,
  position: number,
  content: Bytes,
): Promise<string> {
  const sha256 = await sha256Bulk(content);
  const piece = { sha256, read: () => chunksOf(streamOf([content])) };
  await putPiece(context, delivery, position, piece, content.length);
  return sha256;
}
