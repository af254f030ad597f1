import { type Bytes, sameBytes } from '../bytes';
import { ensure, failingAs } from '../errors';
import { proofsSchema } from '../identity/proofs';
import { linkKeys, type LinkSecret } from '../keys/link';
import type { FontSource } from '../pdf/font-files';
import { verifyPdfSignature } from '../pdf/pades';
import { renderPdf } from '../pdf/render';
import { fixByteRange, readSlot, reserveSignature } from '../pdf/signature-slot';
import { encodeReadableJson } from '../schema';
import { letterText } from './letter-text';
import { PROOFS_FILE, STATEMENT_FILE, type VerifiedRequest } from './verify';

/** The letter with an empty signature slot: a pure function of statement, proofs and link secret. */
export async function renderLetter(
  request: VerifiedRequest,
  secret: LinkSecret,
  fonts: FontSource,
): Promise<Bytes> {
  ensure(linkKeys(secret).commitment === request.statement.link, 'link-mismatch');
  const text = letterText(request, request.proven, secret);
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
 * Shows that a signed letter is this request's rendering and nothing else: the visible text is the
 * signed text, and no file of the sender's choosing is relayed.
 */
export async function ensureReproducible(
  letter: Bytes,
  request: VerifiedRequest,
  secret: LinkSecret,
  fonts: FontSource,
): Promise<void> {
  const expected = await renderLetter(request, secret, fonts);
  ensure(letter.length === expected.length, 'letter-mismatch');
  const { covered } = await failingAs('letter-mismatch', () => readSlot(letter));
  ensure(sameBytes(covered, readSlot(expected).covered), 'letter-mismatch');
  await verifyPdfSignature(letter, request.statement.certificate);
}
