import { MAX_MANIFEST_BYTES } from '@/lib/core/delivery/manifest';
import { ensure } from '@/lib/core/errors';
import { commitmentsOf } from '@/lib/core/events/event';
import { admitUpload, bytesUse } from '../access/quotas';
import { spend } from '../access/rate-limit';
import { answererPart } from '../cases/answer';
import { beginDelivery, commit, putPiece } from '../cases/delivery';
import { history } from '../cases/history';
import { findDelivery, MANIFEST, segmentIndex } from '../cases/pieces';
import { deleteDelivery } from '../cases/retention';
import type { Handler } from './handler';

/** Room for OpenPGP's packet headers and tags around one segment. */
const SEGMENT_OVERHEAD = 16 * 1024;
/** A manifest up to this size does not count against the upload quotas. */
const FREE_MANIFEST_BYTES = 1_000_000;

export const openDelivery: Handler<'openDelivery'> = async (
  context,
  { caseRow, ticket, body },
) => ({
  delivery: (await beginDelivery(context, caseRow, body, ticket)).id,
});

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

export const putSegment: Handler<'putSegment' | 'putForwardSegment'> = async (
  context,
  { params, body },
) => {
  const delivery = await findDelivery(context, params);
  const index = segmentIndex(delivery, params.index);
  const plaintext = Math.min(delivery.segmentBytes, delivery.bytes - index * delivery.segmentBytes);
  await putPiece(context, delivery, index, body, plaintext + SEGMENT_OVERHEAD);
};

export const putManifest: Handler<'putManifest' | 'putForwardManifest'> = async (context, call) => {
  const { params, body } = call;
  const limit = MAX_MANIFEST_BYTES + SEGMENT_OVERHEAD;
  const delivery = await findDelivery(context, params);
  let refund: (() => Promise<void>) | undefined;
  // The size that was announced for the delivery does not include the manifest. So a large manifest
  // is charged here, or it would be a way around the quota.
  async function* read(): AsyncGenerator<Uint8Array> {
    let bytes = 0;
    for await (const chunk of body.read(limit)) {
      bytes += chunk.length;
      yield chunk;
    }
    if (bytes <= FREE_MANIFEST_BYTES) return;
    const list = {
      caseId: params.case,
      bytes,
      sender: 'ticket' in call ? call.ticket.address : undefined,
    };
    await admitUpload(context, list);
    refund = await spend(context, bytesUse(list));
  }
  await putPiece(context, delivery, MANIFEST, { ...body, read }, limit).catch(
    async (error: unknown) => {
      await refund?.();
      throw error;
    },
  );
};

export const cancelDelivery: Handler<'cancelDelivery' | 'cancelForward'> = async (
  context,
  { params },
) => {
  const delivery = await findDelivery(context, params);
  ensure(delivery.seq === null, 'delivery-committed');
  await deleteDelivery(context, delivery, 'retention');
};

export const commitDelivery: Handler<'commitDelivery'> = async (
  context,
  { caseRow, ticket, params, body },
) => {
  const delivery = await findDelivery(context, params);
  const answerer = await answererPart(caseRow, ticket, body.answererSalt);
  const earlier = delivery.seq !== null && (await context.store.events(caseRow.id))[delivery.seq];
  if (earlier) return { event: earlier, answerer: answerer.opening.content };

  const event = await commit(context, caseRow, delivery, { ...body, ticket, answerer });
  return { event, answerer: answerer.opening.content };
};
