import { type PDFDocument, PDFHexString, PDFString } from '@cantoo/pdf-lib';
import { type Bytes, concat, fromHex, latin1, toHex, utf8 } from '../bytes';
import { ensure } from '../errors';
import { below, itemsAt, name } from './objects';

/**
 * The gap in a PDF that holds its signature (ISO 32000-1, 12.8.1). A letter is rendered with its
 * gap already in place, so a signed letter differs from an unsigned one only inside the gap.
 */
export interface SignatureSlot {
  readonly gap: Span;
  /** Everything outside the gap: what the signature covers. */
  readonly covered: Bytes;
  /** The gap's content, with its padding of zeros. */
  readonly contents: Bytes;
}

const LETTER_SLOT_BYTES = 2048;
const WIDEST_OFFSET = 9_999_999_999;
const SLOT = /\/ByteRange (\[[\d ]+\]) *\n\/Contents (<[0-9a-f]+>)/d;

/** Adds an invisible signature field. After saving, `fixByteRange` completes it. */
export function reserveSignature(
  document: PDFDocument,
  time: Date,
  { title, bytes } = { title: 'Handback', bytes: LETTER_SLOT_BYTES },
): void {
  const { context, catalog } = document;
  const page = document.getPage(0);
  const signature = context.obj({
    Type: 'Sig',
    Filter: 'Adobe.PPKLite',
    SubFilter: 'ETSI.CAdES.detached',
    M: PDFString.fromDate(time),
    ByteRange: [0, WIDEST_OFFSET, WIDEST_OFFSET, WIDEST_OFFSET],
    Contents: PDFHexString.of('00'.repeat(bytes)),
  });
  const field = context.register(
    context.obj({
      Type: 'Annot',
      Subtype: 'Widget',
      FT: 'Sig',
      T: PDFString.of(title),
      V: context.register(signature),
      // The annotation flags Print (4) and Locked (128). The empty rectangle makes it invisible.
      F: 132,
      Rect: [0, 0, 0, 0],
      P: page.ref,
    }),
  );
  // Avoid `addAnnot`, which would also rewrite the content of a page that was loaded from a file.
  page.node.set(name('Annots'), context.obj([...itemsAt(page.node, 'Annots'), field]));
  const form = below(catalog, 'AcroForm');
  if (form) form.set(name('Fields'), context.obj([...itemsAt(form, 'Fields'), field]));
  else
    catalog.set(name('AcroForm'), context.register(context.obj({ Fields: [field], SigFlags: 3 })));
}

// The next three functions act on the first slot after the byte offset `from`.

export function fixByteRange(saved: Bytes, from = 0): Bytes {
  // End the file with a newline. Otherwise a tool that appends directly would write its first
  // object into the closing `%%EOF` comment.
  const pdf = concat([saved, utf8('\n')]);
  const { range, gap } = locate(pdf, from);
  return overwritten(pdf, range[0], byteRange(pdf, gap).padEnd(range[1] - range[0]));
}

export function fillSlot(pdf: Bytes, signature: Bytes, from = 0): Bytes {
  const [start, end] = locate(pdf, from).gap;
  ensure(2 * signature.length + 2 <= end - start, 'signature-unsupported');
  return overwritten(pdf, start + 1, toHex(signature));
}

/** Reads a slot. Throws unless its `/ByteRange` covers the whole file except the gap. */
export function readSlot(pdf: Bytes, from = 0): SignatureSlot {
  const { range, gap } = locate(pdf, from);
  ensure(latin1(pdf.subarray(...range)) === byteRange(pdf, gap), 'letter-signature-invalid');
  return {
    gap,
    covered: concat([pdf.subarray(0, gap[0]), pdf.subarray(gap[1])]),
    contents: fromHex(latin1(pdf.subarray(gap[0] + 1, gap[1] - 1))),
  };
}

/** Returns a letter as it was first signed, without anything that was appended later. */
export function firstRevision(pdf: Bytes): Bytes {
  const { range, gap } = locate(pdf, 0);
  ensure(gap[1] - gap[0] === 2 * LETTER_SLOT_BYTES + 2, 'letter-signature-invalid');
  const rest = /(\d+)\]$/.exec(latin1(pdf.subarray(...range)))?.[1];
  return pdf.subarray(0, gap[1] + Number(rest));
}

type Span = [start: number, end: number];

function locate(pdf: Bytes, from: number): { range: Span; gap: Span } {
  const found = SLOT.exec(latin1(pdf.subarray(from)))?.indices ?? [];
  const [, range, gap] = found.map(([start, end]): Span => [from + start, from + end]);
  ensure(range && gap, 'letter-signature-invalid');
  return { range, gap };
}

const byteRange = (pdf: Bytes, [start, end]: Span): string =>
  `[0 ${start} ${end} ${pdf.length - end}]`;

function overwritten(pdf: Bytes, offset: number, text: string): Bytes {
  const copy = new Uint8Array(pdf);
  copy.set(utf8(text), offset);
  return copy;
}
