import { PDFBool, PDFDocument, PDFName } from '@cantoo/pdf-lib';
import type { Bytes } from '../bytes';
import type { FontSource } from './font-files';
import { mapText, type PdfContent, textOf } from './layout';
import { Sheet } from './sheet';
import { codePoint, facesFor } from './typesetter/fonts';
import { type Finish, typeset } from './typesetter/typeset';

/** Renders any document except a signed letter, whose layout comes from its template. */
export const renderPdf = (
  content: PdfContent,
  fonts: FontSource,
  finish?: Finish,
): Promise<Bytes> => typeset(Sheet, content, fonts, finish);

/**
 * Replaces each character that no font has by `[U+…]`. It is for documents that quote file names or
 * other people's text.
 */
export async function spellingOut(content: PdfContent, fonts: FontSource): Promise<PdfContent> {
  const missing = new Set((await facesFor(textOf(content), fonts)).missing);
  const spell = (text: string): string =>
    Array.from(text, (c) => (missing.has(c) ? `[${codePoint(c)}]` : c)).join('');
  return { ...content, blocks: mapText(content.blocks, spell) };
}

/**
 * Returns a `Finish` that appends the pages of one of our own PDFs, without its links or signature.
 */
export const appendingPages =
  (pdf: Bytes) =>
  async (document: PDFDocument): Promise<void> => {
    const source = await PDFDocument.load(pdf, { updateMetadata: false });
    for (const page of source.getPages()) page.node.delete(PDFName.of('Annots'));
    for (const page of await document.copyPages(source, source.getPageIndices()))
      document.addPage(page);
  };

export function markInCatalog(document: PDFDocument, key: string): void {
  document.catalog.set(PDFName.of(key), PDFBool.True);
}
