import type { Bytes } from '@/lib/core/bytes';
import { ensureEvidenceSize, writeArchive } from '@/lib/core/evidence/archive';
import { BUNDLE_FILE, bundleFiles, type Evidence } from '@/lib/core/evidence/bundle';
import type { InstanceKey } from '@/lib/core/keys/instance-key';
import type { PdfContent } from '@/lib/core/pdf/blocks';
import type { FontSource } from '@/lib/core/pdf/font-files';
import { appendingPages, renderPdf, spellingOut } from '@/lib/core/pdf/render';
import type { CaseRecord } from './case-record';
import { UNREADABLE } from './own-case';
import { readManifest } from '@/lib/core/delivery/manifest';
import { isHandbackError } from '@/lib/core/errors';
import type { Opening, Openings } from '@/lib/core/events/part';
import type { TransferEvent } from '@/lib/core/transfer/transfer';

/** A record as a ZIP, with the parts that its entries open. */
export async function bundleOf(
  { chain, entries, stamps }: Pick<CaseRecord, 'chain' | 'entries' | 'stamps'>,
  letter: Evidence['letter'],
  instanceKey: InstanceKey,
  idToken?: string,
): Promise<Bytes> {
  const files = bundleFiles({
    caseId: chain.created.case,
    instanceKey,
    letter,
    chain: { events: chain.events.map(({ jws }) => jws), head: chain.head },
    openings: entries.map(({ openings }) => openings),
    stamps,
    idToken,
  });
  const bundle = await writeArchive(files, new Date(chain.asOf));
  ensureEvidenceSize(bundle.length);
  return bundle;
}

/** A readable document that carries its evidence, and perhaps the letter's pages after its own. */
export async function withEvidence(
  text: Omit<PdfContent, 'attachments'>,
  bundle: Bytes,
  fonts: FontSource,
  annex?: Bytes,
): Promise<Bytes> {
  const attachments = [
    { name: BUNDLE_FILE, mediaType: 'application/zip', bytes: bundle, relationship: 'Source' },
  ] as const;
  return renderPdf(
    await spellingOut({ ...text, attachments }, fonts),
    fonts,
    annex && appendingPages(annex),
  );
}

/** One that was deleted, is too long, or that its sender wrote badly, is left out and does not spoil a bundle. */
export async function manifestOrNothing(
  event: TransferEvent,
  open: () => Promise<Opening>,
): Promise<Openings> {
  try {
    const opening = await open();
    readManifest(opening.content, event);
    return { 'manifest.json': opening };
  } catch (error) {
    if (
      !isHandbackError(
        error,
        'delivery-unknown',
        'transfer-not-accepted',
        'list-large',
        ...UNREADABLE,
      )
    )
      throw error;
    return {};
  }
}
