import { type PDFDocument, PDFHexString, PDFName, PDFString } from '@cantoo/pdf-lib';
import { type Bytes, concat, fromHex, toHex, utf8 } from '../bytes';
import { ensure } from '../errors';

/**
 * The gap in a PDF where its signature stands (ISO 32000-1, 12.8.1). It is part of the rendering,
 * so a signed letter differs from an unsigned one in this gap alone, and there is no appended
 * update in which a page could be replaced.
 */
export interface SignatureSlot {
  /** Everything outside the gap: what the signature covers. */
  readonly covered: Bytes;
  /** The gap's content, with its padding of zeros. */
  readonly contents: Bytes;
}

const CONTENTS_BYTES = 2048;
const WIDEST_OFFSET = 9_999_999_999;
const SLOT = /\/ByteRange (\[[\d ]+\]) *\n\/Contents (<[0-9a-f]+>)/d;

/** Adds an invisible signature field. After saving, `fixByteRange` completes it. */
export function reserveSignature(document: PDFDocument, time: Date): void {
  const { context, catalog } = document;
  const page = document.getPage(0);
  const signature = context.obj({
    Type: 'Sig',
    Filter: 'Adobe.PPKLite',
    SubFilter: 'ETSI.CAdES.detached',
    M: PDFString.fromDate(time),
    ByteRange: [0, WIDEST_OFFSET, WIDEST_OFFSET, WIDEST_OFFSET],
    Contents: PDFHexString.of('00'.repeat(CONTENTS_BYTES)),
  });
  const field = context.register(
    context.obj({
      Type: 'Annot',
      Subtype: 'Widget',
      FT: 'Sig',
      T: PDFString.of('Handback'),
      V: context.register(signature),
      // Printed and locked, with no area.
      F: 132,
      Rect: [0, 0, 0, 0],
      P: page.ref,
    }),
  );
  page.node.addAnnot(field);
  catalog.set(
    PDFName.of('AcroForm'),
    context.register(context.obj({ Fields: [field], SigFlags: 3 })),
  );
}

export function fixByteRange(pdf: Bytes): Bytes {
  const { range, gap } = locate(pdf);
  return overwritten(pdf, range[0], byteRange(pdf, gap).padEnd(range[1] - range[0]));
}

export function fillSlot(pdf: Bytes, signature: Bytes): Bytes {
  if (signature.length > CONTENTS_BYTES) throw new RangeError('The signature outgrew its slot');
  return overwritten(pdf, locate(pdf).gap[0] + 1, toHex(signature));
}

/** Refuses a file in which anything but the gap itself is left unsigned. */
export function readSlot(pdf: Bytes): SignatureSlot {
  const { text, range, gap } = locate(pdf);
  ensure(text.slice(...range) === byteRange(pdf, gap), 'letter-signature-invalid');
  ensure(gap[1] - gap[0] === 2 * CONTENTS_BYTES + 2, 'letter-signature-invalid');
  return {
    covered: concat([pdf.subarray(0, gap[0]), pdf.subarray(gap[1])]),
    contents: fromHex(text.slice(gap[0] + 1, gap[1] - 1)),
  };
}

type Span = [start: number, end: number];

function locate(pdf: Bytes): { text: string; range: Span; gap: Span } {
  // One character for each byte, so that offsets in the text are offsets in the file.
  const text = new TextDecoder('latin1').decode(pdf);
  const [, range, gap] = SLOT.exec(text)?.indices ?? [];
  ensure(range && gap, 'letter-signature-invalid');
  return { text, range, gap };
}

const byteRange = (pdf: Bytes, [start, end]: Span): string =>
  `[0 ${start} ${end} ${pdf.length - end}]`;

function overwritten(pdf: Bytes, offset: number, text: string): Bytes {
  const copy = new Uint8Array(pdf);
  copy.set(utf8(text), offset);
  return copy;
}
