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

/**
 * How much of a message is read to check its recipients. It is enough for the session keys of a
 * hundred recipients.
 */
const START_BYTES = 64 * 1024;

/**
 * Takes a delivery that is a single OpenPGP message. The server cuts it into segments and writes
 * the manifest, as our own clients do for their uploads, so that the person can fetch this kind of
 * delivery by segment too.
 */
export const putMessage: Handler<'putMessage'> = async (context, { caseRow, ticket, body }) => {
  const { contactKey } = ticket;
  ensure(contactKey, 'request-invalid', { reason: 'this call takes an upload token' });
  const bytes = body.length;
  ensure(bytes !== undefined, 'length-required');
  ensureDeliverySize(bytes, context.config.limits);

  // Check that the message is encrypted to the right keys before anything is stored or counted.
  // Plaintext that was sent by mistake must not reach the disk.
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
      // The upload can last for hours, so check for a revoked token before each segment.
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
    // This kind of upload cannot be resumed, so delete it. If it was committed, this does nothing.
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
