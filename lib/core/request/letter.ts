import { type Bytes, sameBytes } from '../bytes';
import { ensure } from '../errors';
import { proofsSchema } from '../identity/proofs';
import { linkKeys, type LinkSecret } from '../keys/link';
import type { FontSource } from '../pdf/font-files';
import { verifyPdfSignature } from '../pdf/pades';
import { renderPdf } from '../pdf/render';
import { fixByteRange, readSlot, reserveSignature } from '../pdf/signature-slot';
import { encodeReadableJson } from '../schema';
import { textsIn } from '../text/texts';
import { verifyAppended } from './countersigned';
import { letterText } from './letter-text';
import { STATEMENT_FILE } from './statement';
import { PROOFS_FILE, type VerifiedRequest } from './verify-letter';

/** The letter with an empty signature slot: a pure function of statement, proofs and link secret. */
export async function renderLetter(
  request: VerifiedRequest,
  secret: LinkSecret,
  fonts: FontSource,
): Promise<Bytes> {
  ensure(linkKeys(secret).commitment === request.statement.link, 'link-mismatch');
  const text = letterText(
    request,
    request.proven,
    secret,
    await textsIn(request.statement.language),
  );
  // Parsing puts the fields in the schema's order, whatever order they arrived in.
  const proofs = encodeReadableJson(proofsSchema.parse(request.proofs));
  const mediaType = 'application/json';
  const attachments = [
    { name: STATEMENT_FILE, mediaType, bytes: request.bytes, relationship: 'Source' },
    { name: PROOFS_FILE, mediaType, bytes: proofs, relationship: 'Supplement' },
  ] as const;
  const pdf = await renderPdf({ ...text, attachments }, fonts, (document) => {
    reserveSignature(document, text.time);
  });
  return fixByteRange(pdf);
}

/**
 * Shows that a signed letter is this request's rendering, and at most further signatures: the visible
 * text is the signed text, and no file of the sender's choosing is relayed.
 */
export async function ensureReproducible(
  letter: Bytes,
  request: VerifiedRequest,
  secret: LinkSecret,
  fonts: FontSource,
): Promise<void> {
  const expected = await renderLetter(request, secret, fonts);
  const original = letter.subarray(0, expected.length);
  const { gap } = readSlot(expected);
  const outsideGap = (pdf: Bytes): Bytes => new Uint8Array(pdf).fill(0, ...gap);
  ensure(sameBytes(outsideGap(original), outsideGap(expected)), 'letter-mismatch');
  await verifyPdfSignature(original, request.statement.certificate);
  await verifyAppended(letter, original);
}
