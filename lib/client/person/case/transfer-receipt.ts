import type { InstanceDescription } from '@/lib/core/api/instance';
import type { Bytes } from '@/lib/core/bytes';
import type { Linked } from '@/lib/core/events/chain';
import { signingWith } from '@/lib/core/evidence/page-signature';
import { transferReceiptText } from '@/lib/core/evidence/transfer-text';
import type { FontSource } from '@/lib/core/pdf/font-files';
import type { Texts } from '@/lib/core/text/texts';
import type { TransferEvent } from '@/lib/core/transfer/transfer';
import { bundleOf, withEvidence, withManifest } from '../../shared/evidence';
import type { OwnCase } from './own-case';

/**
 * Builds the person's receipt for a transfer. Its bundle opens only the parts of that transfer and
 * of the decision on it.
 */
export async function buildTransferReceipt(
  own: OwnCase,
  instance: InstanceDescription,
  event: Linked<TransferEvent>,
  fonts: FontSource,
  texts?: Texts,
): Promise<Bytes> {
  const record = await own.record(instance);
  const concerned = record.entries.map((entry) =>
    (entry.event.type === 'decided' ? entry.event.facts.of : entry.event.seq) === event.seq
      ? entry
      : { event: entry.event, openings: {} },
  );
  const entries = await withManifest(concerned, event, (most) => own.manifestPart(event, most));
  const bundle = await bundleOf({ ...record, entries }, await own.letter(record), instance.key);
  return withEvidence(transferReceiptText(own.statement, entries, event, texts), bundle, fonts, {
    sign: signingWith('requester', await own.key()),
  });
}
