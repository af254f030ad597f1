import type { Bytes } from '@/lib/core/bytes';
import { ensure, isHandbackError } from '@/lib/core/errors';
import { commitmentsOf } from '@/lib/core/events/event';
import { ensureOpens } from '@/lib/core/events/part';
import { writeArchive } from '@/lib/core/evidence/archive';
import { BUNDLE_FILE, bundleFiles, listOpenings, type Openings } from '@/lib/core/evidence/bundle';
import { receiptText } from '@/lib/core/evidence/receipt-text';
import type { FontSource } from '@/lib/core/pdf/font-files';
import { renderPdf, spellingOut } from '@/lib/core/pdf/render';
import { SECOND } from '@/lib/core/time';
import { stampStatus } from '@/lib/core/timestamp/status';
import type { CaseRecord } from './case-record';
import type { IncomingRequest } from './incoming-request';
import { pause } from './retry';

/** An answer as its sender knows it. The openings are sealed to the person, so only the sender has these. */
export interface GivenAnswer {
  readonly seq: number;
  readonly openings: Openings;
}

/** A readable PDF with the evidence attached. It carries the stamps as they are now. */
export async function buildReceipt(
  incoming: IncomingRequest,
  { seq, openings }: GivenAnswer,
  fonts: FontSource,
): Promise<Bytes> {
  const { chain, state, stamps } = await onceStamped(incoming, seq);
  const event = chain.events[seq];
  ensure(event?.type === 'delivered', 'chain-shortened');
  for (const [name, opening] of listOpenings(openings)) {
    await ensureOpens(opening, commitmentsOf(event)[name] ?? '');
  }

  const files = bundleFiles({
    caseId: incoming.caseId,
    instanceKey: incoming.instance.key,
    letter: incoming.letter,
    chain: { events: chain.events.map(({ jws }) => jws), head: chain.head },
    openings: new Map([[seq, openings]]),
    stamps,
  });
  const bytes = await writeArchive(files, new Date(chain.asOf));
  const { statement } = incoming.request;
  const text = receiptText({
    statement,
    sentAt: state.sentAt,
    event,
    openings,
    stamp: stampStatus(stamps.get(event.hash)),
  });
  const attachments = [
    { name: BUNDLE_FILE, mediaType: 'application/zip', bytes, relationship: 'Source' },
  ] as const;
  return renderPdf(await spellingOut({ ...text, attachments }, fonts), fonts);
}

/** A calendar answers within seconds, so a receipt asked for at once waits that long for its stamp. */
async function onceStamped(incoming: IncomingRequest, seq: number): Promise<CaseRecord> {
  for (let tries = 1; ; tries++) {
    // The person may have deleted the case by now. What this tab has seen still makes a receipt.
    const record = await incoming.refresh().catch((error: unknown) => {
      if (!isHandbackError(error, 'case-deleted') || !incoming.record.chain.events[seq])
        throw error;
    });
    if (!record) return incoming.record;
    if (tries === 6 || record.stamps.has(record.chain.events[seq]?.hash ?? '')) return record;
    await pause(SECOND / 2);
  }
}
