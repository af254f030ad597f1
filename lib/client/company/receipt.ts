import { type Bytes, concat } from '@/lib/core/bytes';
import { ensure, isDefinite, isHandbackError } from '@/lib/core/errors';
import { type OpenedEvent, openEvent } from '@/lib/core/events/opened-event';
import { listOpenings, type Openings } from '@/lib/core/events/part';
import { isFromCompany } from '@/lib/core/events/types';
import { MOST_MANIFEST_BYTES } from '@/lib/core/evidence/archive';
import { PAGES_ATTESTATION, type SignPages } from '@/lib/core/evidence/page-signature';
import { receiptText } from '@/lib/core/evidence/receipt-text';
import { sha256Bulk } from '@/lib/core/keys/hash';
import { verifySignedBy } from '@/lib/core/keys/instance-key';
import type { FontSource } from '@/lib/core/pdf/font-files';
import type { Texts } from '@/lib/core/text/texts';
import { SECOND } from '@/lib/core/time';
import type { CaseRecord } from '../shared/case-record';
import { bundleOf, withEvidence } from '../shared/evidence';
import type { UploadPass } from '../transport/api';
import { pause, retrying } from '../transport/retry';
import type { GivenAnswer, IncomingRequest } from './incoming-request';

/**
 * Builds the receipt of an answer: a readable PDF with the evidence attached. It includes the
 * stamps that exist at this moment.
 */
export async function buildReceipt(
  incoming: IncomingRequest,
  { seq, openings, ticket }: GivenAnswer,
  fonts: FontSource,
  texts?: Texts,
): Promise<Bytes> {
  const { request, instance, letter } = incoming;
  const record = await onceStamped(incoming, seq);
  const event = record.chain.events[seq];
  ensure(event && isFromCompany(event.type), 'chain-shortened');
  const entry = await openEvent(event, openings, request);

  const apart = isTooLong(openings);
  const entries = record.entries.with(seq, entry).map((shown, index) =>
    // Leave out the manifests of other answers, which this receipt does not need.
    index === seq && !apart ? shown : withoutManifest(shown),
  );
  const bundle = await bundleOf({ ...record, entries }, letter, instance.key);
  const text = receiptText(
    {
      statement: request.statement,
      state: record.state,
      entry,
      listApart: apart,
      stamps: record.stamps.get(event.hash) ?? {},
    },
    texts,
  );
  const unsigned = (): Promise<Bytes> => withEvidence(text, bundle, fonts, {});
  if (!ticket) return unsigned();
  // The instance may refuse to attest the pages, because the case is deleted or frozen by now, or
  // the ticket is no longer valid. A receipt with unsigned pages still carries the evidence.
  return withEvidence(text, bundle, fonts, { sign: attestedFor(incoming, ticket) }).catch(
    (error: unknown) => {
      if (!isDefinite(error)) throw error;
      return unsigned();
    },
  );
}

const attestedFor =
  ({ api, caseId, instance }: IncomingRequest, token: UploadPass): SignPages =>
  async (pdf) => {
    const call = { case: caseId, token, body: { pdf: await sha256Bulk(pdf) } };
    const { attestation } = await retrying(() => api.call('attestPages', call));
    await verifySignedBy(PAGES_ATTESTATION, attestation, instance.key);
    return { by: 'company', values: [attestation] };
  };

const isTooLong = (openings: Openings): boolean =>
  (openings['manifest.json']?.content.length ?? 0) > MOST_MANIFEST_BYTES;

const withoutManifest = (entry: OpenedEvent): OpenedEvent => ({
  ...entry,
  openings: Object.fromEntries(
    listOpenings(entry.openings).filter(([name]) => name !== 'manifest.json'),
  ),
});

/**
 * Returns the manifest as a separate file if it is too long for the receipt, and otherwise
 * undefined. The file is the salt followed by the JSON, so its SHA-256 is the commitment in the
 * event.
 */
export function listApart({ openings }: GivenAnswer): Bytes | undefined {
  const manifest = openings['manifest.json'];
  return manifest && isTooLong(openings) ? concat([manifest.salt, manifest.content]) : undefined;
}

/**
 * Polls the case briefly until the event is stamped, and returns the record either way. A calendar
 * answers within seconds, so even a receipt that is made at once can include its stamp.
 */
async function onceStamped(incoming: IncomingRequest, seq: number): Promise<CaseRecord> {
  for (let tries = 1; ; tries++) {
    // The person may have deleted the case by now. The record that this tab last read is still
    // enough for a receipt.
    const record = await retrying(() => incoming.refresh()).catch((error: unknown) => {
      if (!isHandbackError(error, 'case-deleted') || !incoming.record.chain.events[seq])
        throw error;
    });
    if (!record) return incoming.record;
    const { ots, tsr } = record.stamps.get(record.chain.events[seq]?.hash ?? '') ?? {};
    if (tries === 6 || (ots && (tsr || !incoming.instance.timestampAuthority))) return record;
    await pause(SECOND / 2);
  }
}
