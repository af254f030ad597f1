import * as pdf from '@cantoo/pdf-lib';
import { Unzlib } from 'fflate';
import { type Bytes, concat } from '../bytes';
import { ensure, failingAs, HandbackError } from '../errors';

export interface ReadPdf {
  /** The attached file of this name, if there is exactly one. */
  readonly attachment: (name: string) => Bytes | undefined;
  /** The targets of the clickable links. */
  readonly links: readonly string[];
}

/** For all of a file's streams together. */
export const MAX_EXPANDED_BYTES = 128_000_000;

/** Each costs memory. An object stream is counted as if every two bytes were one. */
const MAX_OBJECTS = 500_000;

const name = (text: string): pdf.PDFName => pdf.PDFName.of(text);

/** The library inflates without bound. Here every stream that gets inflated draws on one allowance. */
class BoundedParser extends pdf.PDFParser {
  private expanded = 0;
  private structure = 0;

  contentOf({ dict, contents }: pdf.PDFRawStream): Bytes {
    const filter = dict
      .lookup(name('Filter'))
      ?.toString()
      .replace(/[[\] ]/g, '');
    if (!filter) return new Uint8Array(contents);
    ensure(filter === '/FlateDecode', 'pdf-unreadable');
    const pieces: Uint8Array[] = [];
    const inflater = new Unzlib((piece) => {
      this.expanded += piece.length;
      pieces.push(piece);
    });
    // Deflate expands at most about a thousandfold, so one step overshoots by 16 MB at most.
    for (let at = 0; at < contents.length; at += 16_384) {
      inflater.push(contents.subarray(at, at + 16_384), at + 16_384 >= contents.length);
      this.ensureWithinBounds();
    }
    return concat(pieces);
  }

  ensureWithinBounds(): void {
    ensure(this.structure <= MAX_OBJECTS, 'pdf-too-complex', { limit: MAX_OBJECTS });
    ensure(this.expanded <= MAX_EXPANDED_BYTES, 'evidence-expands', {
      megabytes: MAX_EXPANDED_BYTES / 1e6,
    });
  }

  override parseObject(ref?: pdf.PDFRef): pdf.PDFObject {
    this.structure += 1;
    this.ensureWithinBounds();
    return super.parseObject(ref);
  }

  protected override parseDictOrStream(ref?: pdf.PDFRef): pdf.PDFDict | pdf.PDFStream {
    const object = super.parseDictOrStream(ref);
    if (!(object instanceof pdf.PDFRawStream)) return object;
    const type = object.dict.lookup(name('Type'));
    // The parser finds objects by reading through the file, and needs no cross-reference table.
    if (type === name('XRef')) return object.dict;
    if (type !== name('ObjStm')) return object;
    const content = this.contentOf(object);
    this.structure += content.length / 2;
    this.ensureWithinBounds();
    object.dict.delete(name('Filter'));
    return pdf.PDFRawStream.of(object.dict, content);
  }
}

export function readPdf(bytes: Bytes): Promise<ReadPdf> {
  return failingAs('pdf-unreadable', async () => {
    const parser = new BoundedParser(bytes, Infinity, true);
    const context = await parser.parseDocument().finally(() => parser.ensureWithinBounds());
    ensure(!context.trailerInfo.Encrypt, 'pdf-unreadable');
    const catalog = context.lookup(context.trailerInfo.Root, pdf.PDFDict);
    const files =
      below(catalog, 'Names', 'EmbeddedFiles')
        ?.lookupMaybe(name('Names'), pdf.PDFArray)
        ?.asArray() ?? [];

    const attachment: ReadPdf['attachment'] = (wanted) => {
      const [file, twin] = files.filter(
        (_, i) => i % 2 === 1 && textOf(context.lookup(files[i - 1])) === wanted,
      );
      if (!file || twin) return undefined;
      try {
        const stream = below(context.lookup(file, pdf.PDFDict), 'EF')?.lookup(name('F'));
        return stream instanceof pdf.PDFRawStream ? parser.contentOf(stream) : undefined;
      } catch (cause) {
        parser.ensureWithinBounds();
        throw new HandbackError('pdf-unreadable', {}, { cause });
      }
    };
    const links = context.enumerateIndirectObjects().flatMap(([, object]) => {
      const action = object instanceof pdf.PDFDict && object.lookup(name('A'));
      return (action instanceof pdf.PDFDict && textOf(action.lookup(name('URI')))) || [];
    });
    return { attachment, links };
  });
}

const below = (dict: pdf.PDFDict, ...keys: string[]): pdf.PDFDict | undefined =>
  keys.reduce<pdf.PDFDict | undefined>(
    (parent, key) => parent?.lookupMaybe(name(key), pdf.PDFDict),
    dict,
  );

const textOf = (object?: pdf.PDFObject): string | undefined =>
  object instanceof pdf.PDFString || object instanceof pdf.PDFHexString
    ? object.decodeText()
    : undefined;
