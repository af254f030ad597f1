import { type Bytes, latin1, sameBytes, toHex } from '../bytes';
import { ensure, HandbackError, isHandbackError } from '../errors';
import { type Additions, additionsBetween, isVisible } from '../pdf/additions';
import { ExpansionBudget } from '../pdf/expansion-budget';
import { numbersAt } from '../pdf/objects';
import { readPdf } from '../pdf/read';
import { lastSectionOf, readRevision, type Revision } from '../pdf/revision';
import { type PdfSignature, signedFields, verifySignatures } from '../signature/signed-pdf';
import { type Statement, STATEMENT_FILE } from './statement';

/** What the person's own signing tools appended to a letter. */
export interface Countersigned {
  readonly signatures: readonly PdfSignature[];
  /** The number of pages that the tools added. Their content is not checked. */
  readonly addedPages: number;
}

/**
 * This leaves room for signatures' validation data. It also limits how much unchecked content a
 * sender can make the instance mail.
 */
export const MAX_LETTER_BYTES = 2_000_000;

/**
 * How far a signature may extend beyond its box, in points. People draw the rectangle by hand, and
 * the nearest text is further away than this.
 */
const BOX_SLACK = 3;

export const ensureLetterSize = (bytes: number): void => {
  ensure(bytes <= MAX_LETTER_BYTES, 'letter-too-large', { megabytes: MAX_LETTER_BYTES / 1e6 });
};

/**
 * Checks what was appended to `original` to make `letter`. The original content must still display
 * unchanged, and every added signature must verify. The caller must have checked that `letter`
 * starts with `original`.
 */
export async function verifyAppended(letter: Bytes, original: Bytes): Promise<Countersigned> {
  if (letter.length === original.length) return { signatures: [], addedPages: 0 };
  ensureLetterSize(letter.length);
  ensure(lastSectionOf(letter), 'letter-signature-invalid');
  const budget = new ExpansionBudget();
  const revisionAt = (end: number): Promise<Revision> =>
    readRevision(letter.subarray(0, end), budget);
  try {
    const [first, last] = [await revisionAt(original.length), await revisionAt(letter.length)];
    const additions = additionsBetween(first, last, budget);
    const [, ...fields] = signedFields(last);
    ensure(
      fields.every(({ end }) => end > original.length),
      'signature-mismatch',
    );
    const signatures = await verifySignatures(last, fields, budget);
    ensure(additions.pages <= signatures.length, 'pdf-changed');
    ensureInsideBox(additions);
    // Check the revision that each signer saw too. Otherwise one update could change the letter for
    // a signer, and a later update could undo the change.
    for (const { end } of fields.filter(({ end }) => end < letter.length))
      ensureInsideBox(additionsBetween(first, await revisionAt(end), budget));
    // No signature covers what is drawn after the last one, so refuse that even inside the box.
    const signed = await revisionAt(signatures.at(-1)?.end ?? original.length);
    ensure(!isVisible(additionsBetween(signed, last, budget)), 'pdf-changed');
    return { signatures, addedPages: additions.pages };
  } catch (cause) {
    const ownCode = isHandbackError(cause) && cause.code !== 'pdf-unreadable';
    throw ownCode ? cause : new HandbackError('pdf-changed', {}, { cause });
  }
}

function ensureInsideBox({ marks }: Additions): void {
  for (const { page, area } of marks) {
    const box = numbersAt(page, 'HandbackSignatureBox');
    // `box` and `area` both list two corners, as x, y, x, y.
    const inside = (value: number, i: number): boolean =>
      value >= (box[i % 2] ?? NaN) - BOX_SLACK && value <= (box[2 + (i % 2)] ?? NaN) + BOX_SLACK;
    ensure(area.every(inside), 'signature-outside-box');
  }
}

/** The start of a CMS SignedData, in DER or in base64. */
const ENVELOPE = /^30(8.)(..){0,4}06092a864886f70d010702/;
const ARMOURED_ENVELOPE =
  /^\W*(BEGIN (PKCS7|CMS)|MI[AB-Za-z][\w+/]*(SqGSIb3DQEH|KoZIhvcNAQc|qhkiG9w0BBw))/;

/**
 * Checks a file that the person brings back from their signing tool, and returns the added
 * signatures. If the file is not the letter with signatures appended, the error's code says what it
 * is instead.
 */
export async function readBroughtBack(
  file: Bytes,
  original: Bytes,
  statement: Statement,
): Promise<Countersigned> {
  ensureLetterSize(file.length);
  if (sameBytes(file.subarray(0, original.length), original)) {
    const countersigned = await verifyAppended(file, original);
    ensure(countersigned.signatures.length > 0, 'signature-missing');
    return countersigned;
  }

  const start = latin1(file.subarray(0, 1024));
  ensure(!start.startsWith('PK'), 'signed-container');
  const enveloped = ENVELOPE.test(toHex(file.subarray(0, 32))) || ARMOURED_ENVELOPE.test(start);
  ensure(!enveloped, 'signed-envelope');
  ensure(!/^\W*\?xml/.test(start), 'signed-xml');
  const { links, attachment } = await readPdf(file);
  const mentions = [...links, latin1(attachment(STATEMENT_FILE) ?? Uint8Array.of())];
  ensure(
    mentions.some((text) => text.includes(statement.case)),
    'signed-other-pdf',
  );
  throw new HandbackError('pdf-rewritten');
}
