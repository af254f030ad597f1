import { type Bytes, fromBase64Url } from '../bytes';
import { ensure, HandbackError } from '../errors';
import { PAGES_ATTESTATION, readSignedPages, type SignedPages } from '../evidence/page-signature';
import { readRecipientKey, type RecipientKey, verifySignature } from '../keys/case-key';
import { sha256Bulk } from '../keys/hash';
import { type InstanceKey, verifySignedBy } from '../keys/instance-key';
import { additionsBetween, isVisible } from '../pdf/additions';
import { ExpansionBudget } from '../pdf/expansion-budget';
import { readRevision } from '../pdf/revision';
import type { Findings } from './findings';
import type { Pages } from './report';

/** A PDF that carries evidence. */
export interface Carrier {
  readonly pdf: Bytes;
  /** Whether the PDF's catalog says that its pages were signed. */
  readonly claimsSignature: boolean;
}

/** The parties that may have signed the pages, according to the evidence. */
interface Signers {
  readonly caseId: string;
  readonly caseKey: RecipientKey;
  /** The fingerprints of the receivers that the events name. */
  readonly receivers: readonly string[];
  readonly instanceKey: InstanceKey;
}

/**
 * Checks whether the visible pages are as their author made them. It does not show that what they
 * say is true.
 */
export async function checkPages(
  findings: Findings,
  { pdf, claimsSignature }: Carrier,
  signers: Signers,
): Promise<Pages> {
  const { t } = findings;
  const pages = readSignedPages(pdf);
  if (!pages && !claimsSignature) {
    findings.unconfirmed('pages', t('pages'));
    return 'unsigned';
  }
  ensure(pages, 'pages-changed');
  const isAddedTo = await ensureSigned(pages, signers)
    .then(() => hasVisibleAdditions(pdf, pages))
    .catch((cause: unknown) => {
      throw new HandbackError('pages-changed', {}, { cause });
    });
  findings[pages.by === 'company' ? 'attested' : 'proven']('pages', t(`pagesSigned.${pages.by}`));
  if (isAddedTo) findings.unconfirmed('pages', t('pagesAddedTo'));
  return isAddedTo ? 'added-to' : 'signed';
}

async function ensureSigned(
  { by, values: [signature = '', key = ''], signed }: SignedPages,
  { caseId, caseKey, receivers, instanceKey }: Signers,
): Promise<void> {
  if (by === 'company') {
    const attested = await verifySignedBy(PAGES_ATTESTATION, signature, instanceKey);
    ensure(attested.case === caseId, 'pages-changed');
    ensure(attested.pdf === (await sha256Bulk(signed)), 'pages-changed');
    return;
  }
  if (by === 'requester') return verifySignature(caseKey, signed, fromBase64Url(signature));
  const signer = await readRecipientKey(fromBase64Url(key));
  ensure(receivers.includes(signer.getFingerprint()), 'pages-changed');
  return verifySignature(signer, signed, fromBase64Url(signature));
}

/**
 * Whether a signature that was appended after the pages were signed shows on them. Such signatures
 * are allowed because some authorities want a complaint signed electronically. Any other addition
 * throws.
 */
async function hasVisibleAdditions(pdf: Bytes, { end }: SignedPages): Promise<boolean> {
  if (end === pdf.length) return false;
  const budget = new ExpansionBudget();
  const before = await readRevision(pdf.subarray(0, end), budget);
  return isVisible(additionsBetween(before, await readRevision(pdf, budget), budget));
}
