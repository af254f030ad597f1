import * as pdf from '@cantoo/pdf-lib';
import { asBytes, type Bytes } from '../bytes';
import { failingAs } from '../errors';

export interface ReadPdf {
  readonly attachments: readonly { readonly name: string; readonly bytes: Bytes }[];
  /** The targets of the clickable links. */
  readonly links: readonly string[];
}

export function readPdf(bytes: Bytes): Promise<ReadPdf> {
  return failingAs('pdf-unreadable', async () => {
    const document = await pdf.PDFDocument.load(bytes, {
      updateMetadata: false,
      parseSpeed: pdf.ParseSpeeds.Fastest,
    });
    return {
      attachments: document
        .getAttachments()
        .map(({ name, data }) => ({ name, bytes: asBytes(data) })),
      links: document.getPages().flatMap(linksOn),
    };
  });
}

function linksOn(page: pdf.PDFPage): string[] {
  return (page.node.Annots()?.asArray() ?? []).flatMap((reference) => {
    const target = page.doc.context
      .lookupMaybe(reference, pdf.PDFDict)
      ?.lookupMaybe(pdf.PDFName.of('A'), pdf.PDFDict)
      ?.lookupMaybe(pdf.PDFName.of('URI'), pdf.PDFString, pdf.PDFHexString);
    return target?.decodeText() ?? [];
  });
}
