import * as pdf from '@cantoo/pdf-lib';
import { type Bytes, latin1 } from '../bytes';
import { ensure } from '../errors';
import type { ExpansionBudget } from './expansion-budget';
import { isString } from './objects';

/** Parses at any offset, and refuses syntax to which two viewers could give two meanings. */
export class StrictParser extends pdf.PDFParser {
  /** For each object that is open, how many values it has had. */
  private readonly open = [0];

  constructor(
    private readonly source: Bytes,
    protected override readonly context: pdf.PDFContext,
    private readonly allowance: ExpansionBudget,
    /** Collects every reference that is read. */
    readonly references = new Set<pdf.PDFRef>(),
  ) {
    super(source);
  }

  /** Moves to the first token from `offset` on, and gives its place. */
  seek(offset = this.bytes.offset()): number {
    ensure(offset >= 0 && offset <= this.source.length, 'pdf-unreadable');
    this.bytes.moveTo(offset);
    this.skipWhitespaceAndComments();
    this.allowance.spend({ bytes: this.bytes.offset() - offset });
    return this.bytes.offset();
  }

  /** Takes the keyword, if it comes next. */
  keyword(word: string): boolean {
    this.seek();
    return this.matchKeyword(Array.from(word, (letter) => letter.charCodeAt(0)));
  }

  integer(): number {
    this.seek();
    return this.parseRawInt();
  }

  value(): pdf.PDFObject {
    const start = this.bytes.offset();
    const object = this.parseObject();
    this.allowance.spend({ bytes: this.bytes.offset() - start });
    return object;
  }

  /** `12 0 obj …` */
  definition(): { ref: pdf.PDFRef; object: pdf.PDFObject } {
    const ref = pdf.PDFRef.of(this.integer(), this.integer());
    ensure(this.keyword('obj'), 'pdf-unreadable');
    return { ref, object: this.indirectValue() };
  }

  indirectValue(): pdf.PDFObject {
    const object = this.value();
    ensure(!(object instanceof pdf.PDFRef), 'pdf-unreadable');
    return object;
  }

  override parseObject(): pdf.PDFObject {
    this.allowance.spend({ objects: 1 });
    this.open.push((this.open.pop() ?? 0) + 1, 0);
    const start = this.bytes.offset();
    const object = super.parseObject();
    if (object instanceof pdf.PDFRef) this.references.add(object);
    // The library builds a string letter by letter, at some 30 bytes each.
    const isText = isString(object) || object instanceof pdf.PDFName;
    if (isText) this.allowance.spend({ objects: (this.bytes.offset() - start) / 16 });
    const values = this.open.pop();
    const dict = object instanceof pdf.PDFStream ? object.dict : object;
    // Of a key that stands twice, some viewers take the first value and some the last.
    ensure(!(dict instanceof pdf.PDFDict) || dict.keys().length === values, 'pdf-unreadable');
    return object;
  }

  protected override parseName(): pdf.PDFName {
    const start = this.bytes.offset();
    const parsed = super.parseName();
    // The library decodes escapes twice, and would read `/A#2341` as `/AA`.
    const written = latin1(this.source.subarray(start, this.bytes.offset()));
    ensure(!/#(?![0-9a-f]{2})|#23/i.test(written), 'pdf-unreadable');
    return parsed;
  }
}
