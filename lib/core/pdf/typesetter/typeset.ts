// Released letters are drawn by the files in this folder, so their code is frozen. A test pins
// their hashes.
import { AFRelationship, PDFDocument } from '@cantoo/pdf-lib';
import { asBytes, type Bytes } from '../../bytes';
import type { FontSource } from '../font-files';
import { type Block, type PdfContent, textOf } from '../layout';
import { ensureDrawable } from './fonts';
import { Painter } from './painter';

/** Decides where a document's blocks go on its pages. */
export type Layout<Kind extends Block> = new (
  document: PDFDocument,
  painter: Painter,
) => { add(block: Kind): void; addFooters(text: string): void };

/** Adds to a document after its pages are drawn, and before it is saved. */
export type Finish = (document: PDFDocument) => void | Promise<void>;

/**
 * Renders content as a PDF. It uses no clock, locale or randomness, so the same input gives the
 * same bytes in every JavaScript engine.
 */
export async function typeset<Kind extends Block>(
  Sheet: Layout<Kind>,
  content: PdfContent<Kind>,
  fonts: FontSource,
  finish?: Finish,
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
