import * as pdf from '@cantoo/pdf-lib';
import type { Bytes } from '../bytes';
import { ensure, failingAs, HandbackError } from '../errors';
import { ExpansionBudget } from './expansion-budget';
import { below, itemsAt, name, stringValue } from './objects';

export interface ReadPdf {
  /** Returns the attached file of this name, or undefined unless there is exactly one. */
  readonly attachment: (name: string) => Bytes | undefined;
  readonly hasInCatalog: (key: string) => boolean;
  /** The targets of the clickable links. */
  readonly links: readonly string[];
}

/** Finds objects by reading through the file, and so copes with a damaged cross-reference table. */
class BoundedParser extends pdf.PDFParser {
  readonly budget = new ExpansionBudget();

  override parseObject(ref?: pdf.PDFRef): pdf.PDFObject {
    this.budget.spend({ objects: 1 });
    return super.parseObject(ref);
  }

  protected override parseDictOrStream(ref?: pdf.PDFRef): pdf.PDFDict | pdf.PDFStream {
    const object = super.parseDictOrStream(ref);
    if (!(object instanceof pdf.PDFRawStream)) return object;
    const type = object.dict.lookup(name('Type'));
    if (type === name('XRef')) return object.dict;
    if (type !== name('ObjStm')) return object;
    const content = this.budget.contentOf(object);
    // The library parses an object stream without calling `parseObject` above, so charge for the
    // worst case: one object for every two bytes.
    this.budget.spend({ objects: content.length / 2 });
    object.dict.delete(name('Filter'));
    return pdf.PDFRawStream.of(object.dict, content);
  }
}

export function readPdf(bytes: Bytes): Promise<ReadPdf> {
  return failingAs('pdf-unreadable', async () => {
    const parser = new BoundedParser(bytes, Infinity, true);
    const context = await parser.parseDocument().finally(() => parser.budget.spend());
    ensure(!context.trailerInfo.Encrypt, 'pdf-unreadable');
    const catalog = context.lookup(context.trailerInfo.Root, pdf.PDFDict);
    const files = itemsAt(below(catalog, 'Names', 'EmbeddedFiles'), 'Names');

    const attachment: ReadPdf['attachment'] = (wanted) => {
      const [file, twin] = files.filter(
        (_, i) => i % 2 === 1 && stringValue(context.lookup(files[i - 1])) === wanted,
      );
      if (!file || twin) return undefined;
      try {
        const stream = below(context.lookup(file, pdf.PDFDict), 'EF')?.lookup(name('F'));
        return stream instanceof pdf.PDFRawStream ? parser.budget.contentOf(stream) : undefined;
      } catch (cause) {
        parser.budget.spend();
        throw new HandbackError('pdf-unreadable', {}, { cause });
      }
    };
    const links = context.enumerateIndirectObjects().flatMap(([, object]) => {
      const action = object instanceof pdf.PDFDict && object.lookup(name('A'));
      return (action instanceof pdf.PDFDict && stringValue(action.lookup(name('URI')))) || [];
    });
    return { attachment, links, hasInCatalog: (key) => catalog.has(name(key)) };
  });
}
