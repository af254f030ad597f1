import * as pdf from '@cantoo/pdf-lib';
import { type Bytes, latin1 } from '../bytes';
import { ensure } from '../errors';
import type { ExpansionBudget } from './expansion-budget';
import { isString } from './objects';

/** Parses at any offset, and rejects syntax that two viewers could interpret differently. */
export class StrictParser extends pdf.PDFParser {
  /**
   * A stack with one count for each object being parsed: how many values it has contained so far.
   */
  private readonly open = [0];

  constructor(
    private readonly source: Bytes,
    protected override readonly context: pdf.PDFContext,
    private readonly budget: ExpansionBudget,
    /** Collects every reference that is read. */
    readonly references = new Set<pdf.PDFRef>(),
  ) {
    super(source);
  }

  /** Moves to the first token at or after `offset`, and returns that token's offset. */
  seek(offset = this.bytes.offset()): number {
    ensure(offset >= 0 && offset <= this.source.length, 'pdf-unreadable');
    this.bytes.moveTo(offset);
    this.skipWhitespaceAndComments();
    this.budget.spend({ bytes: this.bytes.offset() - offset });
    return this.bytes.offset();
  }

  /** Consumes the keyword if it comes next, and returns whether it did. */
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
    this.budget.spend({ bytes: this.bytes.offset() - start });
    return object;
  }

  /** Parses an object definition, such as `12 0 obj …`. */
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
    this.budget.spend({ objects: 1 });
    this.open.push((this.open.pop() ?? 0) + 1, 0);
    const start = this.bytes.offset();
    const object = super.parseObject();
    if (object instanceof pdf.PDFRef) this.references.add(object);
    // Charge for long strings: the library builds them by the character, at about 30 bytes each.
    const isText = isString(object) || object instanceof pdf.PDFName;
    if (isText) this.budget.spend({ objects: (this.bytes.offset() - start) / 16 });
    const values = this.open.pop();
    const dict = object instanceof pdf.PDFStream ? object.dict : object;
    // Reject duplicate keys, since some viewers take the first value and some the last.
    ensure(!(dict instanceof pdf.PDFDict) || dict.keys().length === values, 'pdf-unreadable');
    return object;
  }

  protected override parseName(): pdf.PDFName {
    const start = this.bytes.offset();
    const parsed = super.parseName();
    // Reject malformed escapes and an escaped `#`. The library decodes escapes twice, and would
    // read `/A#2341` as `/AA`.
    const written = latin1(this.source.subarray(start, this.bytes.offset()));
    ensure(!/#(?![0-9a-f]{2})|#23/i.test(written), 'pdf-unreadable');
    return parsed;
  }
}
