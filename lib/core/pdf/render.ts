import { AFRelationship, PDFBool, PDFDocument, PDFName } from '@cantoo/pdf-lib';
import { asBytes, type Bytes } from '../bytes';
import type { FontSource } from './font-files';
import { codePoint, ensureDrawable, facesFor } from './fonts';
import { mapText, type PdfContent, textOf } from './layout';
import { Painter } from './painter';
import { Sheet } from './sheet';

/** The same content gives the same bytes in every engine: no clock, locale or chance enters. */
export async function renderPdf(
  content: PdfContent,
  fonts: FontSource,
  finish?: (document: PDFDocument) => void | Promise<void>,
): Promise<Bytes> {
  const faces = await ensureDrawable(textOf(content), fonts);
  const document = await PDFDocument.create({ updateMetadata: false });
  document.setTitle(content.title, { showInWindowTitleBar: true });
  document.setLanguage(content.language);
  document.setProducer('Handback');
  document.setCreationDate(content.time);

  const sheet = new Sheet(document, await Painter.for(document, faces));
  for (const block of content.blocks) sheet.add(block);
  sheet.addFooters(content.footer);

  for (const { name, mediaType, bytes, relationship } of content.attachments) {
    await document.attach(bytes, name, {
      mimeType: mediaType,
      modificationDate: content.time,
      afRelationship: AFRelationship[relationship],
    });
  }
  await finish?.(document);
  const options = {
    useObjectStreams: false,
    updateFieldAppearances: false,
    objectsPerTick: Infinity,
  };
  return asBytes(await document.save(options));
}

/** For documents that quote others' text, such as file names: writes what no font has as `[U+…]`. */
export async function spellingOut(content: PdfContent, fonts: FontSource): Promise<PdfContent> {
  const missing = new Set((await facesFor(textOf(content), fonts)).missing);
  const spell = (text: string): string =>
    Array.from(text, (c) => (missing.has(c) ? `[${codePoint(c)}]` : c)).join('');
  return { ...content, blocks: mapText(content.blocks, spell) };
}

/** As the `finish` of a rendering: adds one of our own PDFs' pages, without its links or signature. */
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
