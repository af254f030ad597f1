import { PDFDocument, PDFName, PDFString } from '@cantoo/pdf-lib';
import { ContentInfo, SignedData } from 'pkijs';
import { fillSlot, fixByteRange, readSlot, reserveSignature } from '@/lib/core/pdf/signature-slot';
import { awaitSignature } from '@/lib/core/request/remote-signature';
import { bytesOf, textOf } from './bundles';

export const key = (name) => PDFName.of(name);

/** Appends an incremental update, as an editor does to a signed file. */
export async function updated(pdf, change, useObjectStreams = false) {
  const document = await PDFDocument.load(pdf, {
    forIncrementalUpdate: true,
    updateMetadata: false,
  });
  await change(document, document.context);
  return new Uint8Array(await document.commit({ useObjectStreams }));
}

export async function signedBy(pdf, holder, time = '2027-03-05T09:30:00Z') {
  const awaiting = await awaitSignature(pdf, holder, time);
  return awaiting.complete(holder.signHash(Buffer.from(awaiting.hash, 'hex')));
}

/**
 * Appends a signature whose CMS `sign` makes from the covered bytes, as another tool would. `edit`
 * can modify the new signature widget first.
 */
export async function signedWith(pdf, sign, edit = () => undefined) {
  const reserved = await updated(pdf, (document, context) => {
    reserveSignature(document, new Date(), { title: 'Other', bytes: 8192 });
    edit(context.lookup(document.getPage(0).node.Annots().asArray().at(-1)), document);
  });
  const empty = fixByteRange(reserved, pdf.length);
  return fillSlot(empty, await sign(readSlot(empty, pdf.length).covered), pdf.length);
}

/** A CMS with its first SignerInfo changed. */
export function reshaped(der, change) {
  const signed = new SignedData({ schema: ContentInfo.fromBER(der).content });
  change(signed.signerInfos[0], signed);
  const whole = new ContentInfo({
    contentType: ContentInfo.SIGNED_DATA,
    content: signed.toSchema(),
  });
  return new Uint8Array(whole.toSchema().toBER());
}

export const boxPage = (document) =>
  document.getPages().find(({ node }) => node.has(key('HandbackSignatureBox')));

export const boxOf = (page) =>
  page.node
    .lookup(key('HandbackSignatureBox'))
    .asArray()
    .map((number) => number.asNumber());

export function annotate(page, entries) {
  const { context } = page.doc;
  const ref = context.register(context.obj({ Type: 'Annot', P: page.ref, ...entries }));
  page.node.set(key('Annots'), context.obj([...(page.node.Annots()?.asArray() ?? []), ref]));
  return ref;
}

/** A visible signature field that paints its rectangle. */
export function addWidget(page, Rect, more = {}) {
  const { context, catalog } = page.doc;
  const N = context.register(
    context.stream('0 0 1 rg 0 0 9 9 re f', { Subtype: 'Form', BBox: [0, 0, 9, 9] }),
  );
  const widget = annotate(page, {
    Subtype: 'Widget',
    FT: 'Sig',
    T: PDFString.of('Visible'),
    F: 4,
    Rect,
    AP: { N },
    ...more,
  });
  const form = catalog.lookup(key('AcroForm'));
  form.set(key('Fields'), context.obj([...form.lookup(key('Fields')).asArray(), widget]));
}

export const withValidationData = (pdf, data) =>
  updated(
    pdf,
    ({ catalog }, context) => {
      const streams = Object.entries(data).map(([name, items]) => [
        name,
        items.map((der) => context.register(context.flateStream(der))),
      ]);
      catalog.set(key('DSS'), context.register(context.obj(Object.fromEntries(streams))));
    },
    true,
  );

/**
 * Appends a hand-written incremental update. `entries` is called with the offset of `body`, and
 * returns the cross-reference offset for each object number. An offset of 0 frees the object.
 */
export function rawUpdate(pdf, body, entries) {
  const text = textOf(pdf);
  const last = (pattern) => [...text.matchAll(pattern)].at(-1)[1];
  const table = Object.entries(entries(pdf.length + 1)).map(
    ([number, offset]) =>
      `${number} 1\n${String(offset).padStart(10, '0')} 00000 ${offset ? 'n' : 'f'} \n`,
  );
  const trailer = `<< /Size 999 /Root ${last(/\/Root (\d+ 0 R)/g)} /Prev ${last(/startxref\s+(\d+)/g)} >>`;
  const start = pdf.length + body.length + 2;
  return bytesOf(
    `${text}\n${body}\nxref\n${table.join('')}trailer\n${trailer}\nstartxref\n${start}\n%%EOF\n`,
  );
}
