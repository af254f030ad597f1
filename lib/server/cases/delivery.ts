import type { Bytes } from '@/lib/core/bytes';
import { ciphertextDigest, segmentCount } from '@/lib/core/delivery/manifest';
import { ensureDeliverySize } from '@/lib/core/delivery/pack';
import { ensure } from '@/lib/core/errors';
import type { CaseEvent, EventOf } from '@/lib/core/events/event';
import type { SealedPart } from '@/lib/core/events/part';
import { newId } from '@/lib/core/keys/printed-code';
import { isObstructed } from '@/lib/core/transfer/transfer';
import { admitCommit, admitUpload } from '../access/quotas';
import { ensureNotRevoked, type Ticket } from '../access/tickets';
import type { UnreadBody } from '../blobs/unread-body';
import type { Context } from '../context';
import { newJob } from '../jobs/job';
import { applyGuarded, type Guard } from '../store/guarded';
import type { CaseRow, Change, DeliveryRow } from '../store/store';
import { admitAnswer, ensureAnswerable, notifyBoth } from './answer';
import { appendEvent } from './append-event';
import { history } from './history';
import { keepPart } from './parts';
import { MANIFEST, pieceKey } from './pieces';
import { arrive, receiverOf, receiverPart } from './transfer';

type Size = Pick<DeliveryRow, 'bytes' | 'segmentBytes'>;

export const beginDelivery = (
  context: Context,
  caseRow: CaseRow,
  { seen, ...size }: Size & { seen?: number },
  { address }: Ticket,
): Promise<DeliveryRow> =>
  addDelivery(
    context,
    caseRow,
    size,
    async () => admitAnswer(context, caseRow.id, await history(context, caseRow.id), seen),
    address,
  );

export async function addDelivery(
  context: Context,
  { id: caseId }: CaseRow,
  size: Size,
  admit: Guard,
  sender?: string,
): Promise<DeliveryRow> {
  const { limits, retention } = context.config;
  ensureDeliverySize(size.bytes, limits);
  const guard: Guard = async () => [
    ...(await admitUpload(context, { caseId, bytes: size.bytes, sender })),
    ...(await admit()),
  ];
  const expiresAt = context.clock.inDays(retention.uploadDays);
  const row = { id: newId(), caseId, ...size, revision: 0, seq: null, expiresAt };
  ensure(await applyGuarded(context.store, guard, { do: 'add-delivery', row }), 'case-deleted');
  return row;
}

export async function putPiece(
  { store, blobs }: Context,
  delivery: DeliveryRow,
  position: number,
  upload: UnreadBody,
  limit: number,
): Promise<void> {
  ensure(delivery.seq === null, 'delivery-committed');
  const row = { deliveryId: delivery.id, position, hash: upload.sha256, tag: upload.tag ?? null };
  await blobs.put(pieceKey(delivery, row), upload.read(limit));

  const replaced = await store.piece(delivery.id, position);
  const stored = await store.apply({ do: 'put-piece', row, expendable: !replaced });
  const spare = stored ? replaced : row;
  // Delete the blob that is no longer needed. Read the row again first, because a second upload of
  // the same piece may have been committed in the meantime.
  if (spare && (await store.piece(delivery.id, position))?.hash !== spare.hash)
    await blobs.remove(pieceKey(delivery, spare));
  ensure(stored, 'delivery-committed');
}

export interface Commit {
  readonly ticket: Ticket;
  readonly answerer: SealedPart;
  readonly contactKey: Bytes;
  /** The commitment to the manifest. */
  readonly manifest: string;
  /**
   * The hash of the segments' hashes, as the sender computed it. The stored segments must match.
   */
  readonly ciphertext: string;
  /** The hash of a delivery that came as one message. */
  readonly message?: string;
  readonly seen?: number;
}

interface Completed {
  readonly facts: EventOf<'forwarded'>['facts'];
  readonly expiresAt: Date;
  readonly admit: Guard;
  readonly commitAt: (seq: number) => Change[];
}

/**
 * Checks that the manifest and all segments are stored and match `ciphertext`, and returns what is
 * needed to commit the delivery. The delivery's row must have been read after its last piece was
 * stored, because the commit conflicts if the row's revision has changed.
 */
export async function completed(
  context: Context,
  { id, caseId, bytes, segmentBytes, revision }: DeliveryRow,
  ciphertext: string,
  sender?: string,
): Promise<Completed> {
  const [first, ...segments] = await context.store.pieces(id);
  ensure(
    first?.position === MANIFEST &&
      segments.length === segmentCount(bytes, segmentBytes) &&
      ciphertextDigest(segments.map(({ hash }) => hash)) === ciphertext,
    'delivery-incomplete',
  );
  const expiresAt = context.clock.inDays(context.config.retention.deliveryDays);
  const tidy = await newJob(context, 'tidy', { caseId, id }, caseId);
  return {
    facts: { delivery: id, bytes, segments: segments.length, ciphertext },
    expiresAt,
    admit: () => admitCommit(context, { caseId, bytes, sender }),
    commitAt: (seq) => [{ do: 'commit-delivery', id, revision, seq, expiresAt }, tidy],
  };
}

/** Commits a company's delivery, queues the mails about it, and returns the event's JWS. */
export async function commit(
  context: Context,
  caseRow: CaseRow,
  delivery: DeliveryRow,
  { ticket, answerer, contactKey, manifest, ciphertext, message, seen }: Commit,
): Promise<string> {
  const { facts, expiresAt, admit, commitAt } = await completed(
    context,
    delivery,
    ciphertext,
    ticket.address,
  );
  const offer = await receiverOf(context, caseRow.id, contactKey);
  const shared = offer && { offer, contactKey, part: await receiverPart(caseRow, offer) };
  const parts = {
    'manifest.json': manifest,
    'answerer.json': answerer.commitment,
    'receiver.json': shared?.part.commitment,
  };
  const { jws } = await appendEvent(context, caseRow.id, {
    content: { type: 'delivered', facts: { ...facts, message }, parts },
    repeats: (event) => isSameDelivery(context, event, delivery.id, message),
    async guard(events) {
      await ensureNotRevoked(context, ticket);
      ensureAnswerable(events, seen);
      ensure(!shared || !isObstructed(events), 'conflict');
      return admit();
    },
    alongside: async (event) => [
      ...commitAt(event.seq),
      keepPart(caseRow.id, answerer),
      ...(shared ? await arrive(context, caseRow.id, shared, event, expiresAt) : []),
      ...(await notifyBoth(context, caseRow, ticket, contactKey, event.jws, (mailTexts, to) =>
        mailTexts.delivered(to, caseRow.id, expiresAt, event.jws),
      )),
    ],
  });
  return jws;
}

/**
 * Whether `event` records this upload, or an earlier upload of the same OpenPGP message that the
 * person can still fetch.
 */
async function isSameDelivery(
  { store }: Context,
  event: CaseEvent,
  id: string,
  message?: string,
): Promise<boolean> {
  if (event.type !== 'delivered') return false;
  if (event.facts.delivery === id) return true;
  if (message === undefined || event.facts.message !== message) return false;
  return (await store.deliveries(event.case)).some(({ seq }) => seq === event.seq);
}
