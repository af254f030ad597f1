import { type Bytes, sameBytes } from '../bytes';
import { ensure } from '../errors';
import { isByQrCode } from '../identity/eid';
import { fullName } from '../identity/name';
import { proofsSchema } from '../identity/proofs';
import { answerLink, linkKeys, type LinkSecret } from '../keys/link';
import { printCode } from '../keys/printed-code';
import type { FontSource } from '../pdf/font-files';
import { verifyPdfSignature } from '../pdf/pades';
import { readSlot } from '../pdf/signature-slot';
import { encodeReadableJson } from '../schema';
import { verifyAppended } from './countersigned';
import { type Statement, STATEMENT_FILE } from './statement';
import { letterOf } from './templates/table';
import type { LetterInput } from './templates/template';
import { PROOFS_FILE, type VerifiedRequest } from './verify-letter';

/** Returns what a template needs to write the letter for this request. */
export function letterInput(
  { statement, hash, proven: { mailbox, passkey, eid } }: VerifiedRequest,
  secret: LinkSecret,
): LetterInput<Statement> {
  return {
    statement,
    statementHash: hash,
    link: { url: answerLink(statement.origin, statement.case, secret), code: printCode(secret) },
    mailbox,
    passkey,
    eid: eid && {
      provider: eid.provider,
      level: eid.level,
      name: fullName(eid.person),
      birthDate: eid.person.birthDate,
      time: eid.time,
      byQrCode: isByQrCode(eid),
    },
  };
}

/**
 * Renders the letter with an empty signature slot. The same statement, proofs and secret always
 * give the same bytes.
 */
export async function renderLetter(
  request: VerifiedRequest,
  secret: LinkSecret,
  fonts: FontSource,
): Promise<Bytes> {
  ensure(linkKeys(secret).commitment === request.statement.link, 'link-mismatch');
  // Parsing puts the fields in the schema's order, whatever order they arrived in.
  const proofs = encodeReadableJson(proofsSchema.parse(request.proofs));
  const mediaType = 'application/json';
  const attachments = [
    { name: STATEMENT_FILE, mediaType, bytes: request.bytes, relationship: 'Source' },
    { name: PROOFS_FILE, mediaType, bytes: proofs, relationship: 'Supplement' },
  ] as const;
  const { render } = await letterOf(request.statement.template);
  return render(letterInput(request, secret), attachments, fonts);
}

/**
 * Checks that a signed letter is this request's rendering, with nothing appended but signatures.
 * The visible text then matches the statement, and a sender cannot make the server mail a file of
 * their choice.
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
