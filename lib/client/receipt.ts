import type { Bytes } from '@/lib/core/bytes';
import { ensure, isHandbackError } from '@/lib/core/errors';
import { readEntry } from '@/lib/core/events/entry';
import { isFromCompany } from '@/lib/core/events/message';
import { receiptText } from '@/lib/core/evidence/receipt-text';
import type { FontSource } from '@/lib/core/pdf/font-files';
import { SECOND } from '@/lib/core/time';
import type { CaseRecord } from './case-record';
import { bundleOf, withEvidence } from './evidence';
import type { GivenAnswer, IncomingRequest } from './incoming-request';
import { pause, retrying } from './retry';

/** A readable PDF with the evidence attached. It carries the stamps as they are now. */
export async function buildReceipt(
  incoming: IncomingRequest,
  { seq, openings }: GivenAnswer,
  fonts: FontSource,
): Promise<Bytes> {
  const { request, instance, letter } = incoming;
  const record = await onceStamped(incoming, seq);
  const event = record.chain.events[seq];
  ensure(event && isFromCompany(event.type), 'chain-shortened');
  const entry = await readEntry(event, openings, request);

  const bundle = await bundleOf(
    { ...record, entries: record.entries.with(seq, entry) },
    letter,
    instance.key,
  );
  const text = receiptText({
    statement: request.statement,
    state: record.state,
    entry,
    stamps: record.stamps.get(event.hash) ?? {},
  });
  return withEvidence(text, bundle, fonts);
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
