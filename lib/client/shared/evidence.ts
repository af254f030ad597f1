import type { Bytes } from '@/lib/core/bytes';
import { readManifest } from '@/lib/core/delivery/manifest';
import { isHandbackError } from '@/lib/core/errors';
import type { OpenedEvent } from '@/lib/core/events/opened-event';
import type { Opening, Openings } from '@/lib/core/events/part';
import { ensureEvidenceSize, MOST_MANIFEST_BYTES, writeArchive } from '@/lib/core/evidence/archive';
import { BUNDLE_FILE, bundleFiles, type Evidence } from '@/lib/core/evidence/bundle';
import { type BundleVersion, versionFor } from '@/lib/core/evidence/bundle-index';
import {
  PAGES_ARE_SIGNED,
  type SignPages,
  withSignedPages,
} from '@/lib/core/evidence/page-signature';
import type { InstanceKey } from '@/lib/core/keys/instance-key';
import type { FontSource } from '@/lib/core/pdf/font-files';
import type { PdfContent } from '@/lib/core/pdf/layout';
import { appendingPages, markInCatalog, renderPdf, spellingOut } from '@/lib/core/pdf/render';
import type { TransferEvent } from '@/lib/core/transfer/transfer';
import { type CaseRecord, UNUSABLE_PART } from './case-record';

/** Writes a case record as a bundle, with those parts that its entries have opened. */
export async function bundleOf(
  { chain, entries, stamps }: Pick<CaseRecord, 'chain' | 'entries' | 'stamps'>,
  letter: Evidence['letter'],
  instanceKey: InstanceKey,
  idToken?: string,
): Promise<Bytes> {
  const evidence = {
    caseId: chain.created.case,
    instanceKey,
    letter,
    chain: { events: chain.events.map(({ jws }) => jws), head: chain.head },
    openings: entries.map(({ openings }) => openings),
    stamps,
    idToken,
  };
  return zipOf(evidence, versionFor(chain.template, chain.events), chain.asOf);
}

export async function zipOf(
  evidence: Evidence,
  version: BundleVersion,
  asOf: string,
): Promise<Bytes> {
  const bundle = await writeArchive(bundleFiles(evidence, version), new Date(asOf));
  ensureEvidenceSize(bundle.length);
  return bundle;
}

interface Extras {
  /** A PDF whose pages follow the document's own. */
  readonly annex?: Bytes;
  /** Signs the pages. Without a signature, the verifier warns that the pages cannot be checked. */
  readonly sign?: SignPages;
}

/** Renders a PDF with the bundle attached. */
export async function withEvidence(
  text: Omit<PdfContent, 'attachments'>,
  bundle: Bytes,
  fonts: FontSource,
  { annex, sign }: Extras,
): Promise<Bytes> {
  const attachments = [
    { name: BUNDLE_FILE, mediaType: 'application/zip', bytes: bundle, relationship: 'Source' },
  ] as const;
  const content = await spellingOut({ ...text, attachments }, fonts);
  const pdf = await renderPdf(content, fonts, async (document) => {
    if (annex) await appendingPages(annex)(document);
    if (sign) markInCatalog(document, PAGES_ARE_SIGNED);
  });
  return sign ? withSignedPages(pdf, sign) : pdf;
}

/**
 * Returns no opening for a manifest that is deleted, too long or malformed, so that a bundle can
 * still be made without it.
 */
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
        ...UNUSABLE_PART,
      )
    )
      throw error;
    return {};
  }
}

/**
 * Returns `entries` with one transfer's manifest opened, unless that manifest is deleted,
 * unreadable or too long.
 */
export async function withManifest(
  entries: readonly OpenedEvent[],
  event: TransferEvent,
  open: (mostBytes: number) => Promise<Opening>,
): Promise<OpenedEvent[]> {
  const list = await manifestOrNothing(event, () => open(MOST_MANIFEST_BYTES));
  return entries.map((entry) =>
    entry.event.seq === event.seq ? { ...entry, openings: { ...entry.openings, ...list } } : entry,
  );
}
