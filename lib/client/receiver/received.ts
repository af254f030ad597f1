import * as z from 'zod';
import type { Bytes } from '@/lib/core/bytes';
import { readManifest } from '@/lib/core/delivery/manifest';
import type { StoredDelivery } from '@/lib/core/delivery/stored';
import { ensure, isHandbackError } from '@/lib/core/errors';
import type { Linked } from '@/lib/core/events/chain';
import { type OpenedEvent, openEvent } from '@/lib/core/events/opened-event';
import { type Opening, openPart } from '@/lib/core/events/part';
import { signingWith } from '@/lib/core/evidence/page-signature';
import { transferReceiptText } from '@/lib/core/evidence/transfer-text';
import { decryptWith } from '@/lib/core/keys/case-key';
import type { FontSource } from '@/lib/core/pdf/font-files';
import { type VerifiedRequest, verifyRequestFiles } from '@/lib/core/request/verify-letter';
import { decodeJson } from '@/lib/core/schema';
import type { Texts } from '@/lib/core/text/texts';
import { type Arrival, coverSchema } from '@/lib/core/transfer/inbox';
import {
  isTransfer,
  type TransferEvent,
  type TransferStatus,
  transferStatusOf,
} from '@/lib/core/transfer/transfer';
import { readUnsigned } from '@/lib/core/unknown-content';
import { type CaseRecord, openParts, recordOf } from '../shared/case-record';
import { bundleOf, withEvidence, withManifest } from '../shared/evidence';
import type { ArrivalTicket } from '../transport/api';
import { retrying } from '../transport/retry';
import { segmentsBy } from '../transport/stored-segments';
import type { Inbox } from './inbox';

/** Whether an error means that the person deleted the data or their case, or that it expired. */
export const isGone = (error: unknown): boolean =>
  isHandbackError(error, 'delivery-unknown', 'case-deleted', 'case-unknown');

/** One arrival, verified in the receiver's own client. It is a snapshot from when it was read. */
export class Received {
  private constructor(
    private readonly inbox: Inbox,
    private readonly arrival: Arrival,
    readonly request: VerifiedRequest,
    readonly record: CaseRecord,
    readonly event: Linked<TransferEvent>,
  ) {}

  static async open(inbox: Inbox, arrival: Arrival): Promise<Received> {
    ensure(arrival.v === 1, 'format-newer');
    const { api, instance, key } = inbox;
    const { cover, parts, ...signed } = await retrying(() =>
      api.call('readTransfer', callFor(arrival)),
    );
    const json = await decryptWith(key, cover, 'part-mismatch');
    const schema = coverSchema.extend({ proofs: z.unknown() });
    const { statement, proofs } = readUnsigned(() => decodeJson(schema, json, 'part-mismatch'));
    const request = await verifyRequestFiles({ bytes: statement, proofs }, instance.key);

    const open = (commitment: string): Promise<Opening> => {
      ensure(parts[commitment], 'part-mismatch');
      return openPart(key, parts[commitment], commitment);
    };
    const entryOf = async (event: Linked): Promise<OpenedEvent> => {
      const ours = (event.type === 'decided' ? event.facts.of : event.seq) === arrival.seq;
      const openings = ours
        ? await openParts(event, open, 'receiver.json', 'message.json', 'message.sig')
        : {};
      const entry = await openEvent(event, openings, request);
      ensure(!ours || entry.receiver?.fingerprint === key.getFingerprint(), 'receiver-wrong');
      return entry;
    };
    const record = await recordOf(signed, instance, request, entryOf);
    const event = record.chain.events[arrival.seq];
    ensure(event && isTransfer(event), 'chain-shortened');
    return new Received(inbox, arrival, request, record, event);
  }

  get id(): string {
    return this.event.facts.delivery;
  }

  get status(): TransferStatus {
    return transferStatusOf(this.record.chain.events, this.event.seq);
  }

  /** The time until which the data can be fetched, or undefined if it no longer can be. */
  get expiresAt(): string | undefined {
    return this.status === 'declined' ? undefined : this.record.deliveries[0]?.expiresAt;
  }

  async decide(accepted: boolean): Promise<Received> {
    const call = { ...callFor(this.arrival), body: { accepted } };
    await retrying(() => this.inbox.api.call('decideTransfer', call));
    return Received.open(this.inbox, this.arrival);
  }

  private async manifest(mostBytes = Infinity): Promise<Opening> {
    const admit = (bytes: number): void => {
      ensure(bytes <= mostBytes, 'list-large', { megabytes: Math.round(bytes / 1e6) });
    };
    const call = { ...callFor(this.arrival), admit };
    const sealed = await retrying(() => this.inbox.api.call('readTransferManifest', call));
    return openPart(this.inbox.key, sealed, this.event.parts['manifest.json']);
  }

  /**
   * Opens the delivery. Its manifest can be read at once, but its segments only after the transfer
   * is accepted.
   */
  async delivery(mostManifestBytes?: number): Promise<StoredDelivery> {
    const { api, key } = this.inbox;
    return {
      manifest: readManifest((await this.manifest(mostManifestBytes)).content, this.event),
      bytes: this.event.facts.bytes,
      key,
      segment: segmentsBy((which) =>
        api.call('readTransferSegment', { ...callFor(this.arrival), ...which }),
      ),
    };
  }

  async receipt(fonts: FontSource, texts?: Texts): Promise<Bytes> {
    const { request, record, event } = await Received.open(this.inbox, this.arrival);
    const entries = await withManifest(record.entries, event, (most) => this.manifest(most));
    const bundle = await bundleOf({ ...record, entries }, request, this.inbox.instance.key);
    return withEvidence(
      transferReceiptText(request.statement, entries, event, texts),
      bundle,
      fonts,
      { sign: signingWith('receiver', this.inbox.key) },
    );
  }
}

const callFor = (arrival: Arrival): { case: string; token: ArrivalTicket } => ({
  case: arrival.case,
  token: arrival.ticket as ArrivalTicket,
});
