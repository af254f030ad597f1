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

/** A readable PDF with the evidence attached. It carries the stamps as they are now. */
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
    // Another answer's list would be more than this receipt needs.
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
  // The case may be deleted or frozen by now, or the ticket spent. The evidence is worth having all the same.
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

/** The list of files that is too long for its receipt: the salt, then the JSON. The event holds its SHA-256. */
export function listApart({ openings }: GivenAnswer): Bytes | undefined {
  const manifest = openings['manifest.json'];
  return manifest && isTooLong(openings) ? concat([manifest.salt, manifest.content]) : undefined;
}

/** A calendar answers within seconds, so a receipt asked for at once waits that long for its stamp. */
async function onceStamped(incoming: IncomingRequest, seq: number): Promise<CaseRecord> {
  for (let tries = 1; ; tries++) {
    // The person may have deleted the case by now. What this tab has seen still makes a receipt.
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
