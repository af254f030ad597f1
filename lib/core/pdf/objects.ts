import * as pdf from '@cantoo/pdf-lib';

// Accessors that return undefined or an empty list for a value of the wrong type, where the
// library's own would throw.

export const name = (text: string): pdf.PDFName => pdf.PDFName.of(text);

export const isString = (object?: pdf.PDFObject): object is pdf.PDFString | pdf.PDFHexString =>
  object instanceof pdf.PDFString || object instanceof pdf.PDFHexString;

export const stringValue = (object?: pdf.PDFObject): string | undefined =>
  isString(object) ? object.decodeText() : undefined;

/** Follows `keys` through nested dictionaries, and returns the dictionary at the end. */
export const below = (dict: pdf.PDFDict | undefined, ...keys: string[]): pdf.PDFDict | undefined =>
  keys.reduce((parent, key) => {
    const child = parent?.lookup(name(key));
    return child instanceof pdf.PDFDict ? child : undefined;
  }, dict);

/** Returns an array's items as they are written, without resolving references. */
export function itemsAt(dict: pdf.PDFDict | undefined, key: string): pdf.PDFObject[] {
  const array = dict?.lookup(name(key));
  return array instanceof pdf.PDFArray ? array.asArray() : [];
}

export function numberAt(dict: pdf.PDFDict | undefined, key: string): number | undefined {
  const value = dict?.lookup(name(key));
  return value instanceof pdf.PDFNumber ? value.asNumber() : undefined;
}

export const numbersAt = (dict: pdf.PDFDict, key: string): number[] =>
  itemsAt(dict, key)
    .map((item) => dict.context.lookup(item))
    .map((item) => (item instanceof pdf.PDFNumber ? item.asNumber() : NaN));
