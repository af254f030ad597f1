import * as pdf from '@cantoo/pdf-lib';
import { sameBytes } from '../bytes';
import { ensure } from '../errors';
import type { ExpansionBudget } from './expansion-budget';
import { isString } from './objects';

type Value = pdf.PDFObject | undefined;

/**
 * Deeply compares values from two revisions of a PDF, following references. It ignores how a value
 * is written, because signing tools rewrite the objects that they touch. Any difference throws
 * `pdf-changed`.
 */
export class Comparison {
  private readonly seen = new Map<Value, Set<Value>>();

  constructor(
    private readonly before: pdf.PDFContext,
    private readonly after: pdf.PDFContext,
    /**
     * Objects that the caller compares by its own rules. A reference to one of them is not
     * followed, and must be the same reference in both revisions.
     */
    private readonly landmarks: ReadonlySet<Value>,
    private readonly budget: ExpansionBudget,
  ) {}

  /** Compares all entries but those in `except`. An absent dictionary counts as an empty one. */
  sameEntries(a: pdf.PDFDict | undefined, b: pdf.PDFDict | undefined, except: string[] = []): void {
    for (const pair of pairsOf(a, b, except)) this.same(...pair);
  }

  same(first: Value, second: Value): void {
    // Use a work list instead of recursion, since a file's objects can form chains of any length.
    const work: [Value, Value][] = [[first, second]];
    for (let pair = work.pop(); pair; pair = work.pop()) {
      for (const next of this.step(...pair)) work.push(next);
    }
  }

  private step(written: Value, rewritten: Value): [Value, Value][] {
    if (written instanceof pdf.PDFRef && this.landmarks.has(written)) {
      ensure(written === rewritten, 'pdf-changed');
      return [];
    }
    const [a = pdf.PDFNull, b = pdf.PDFNull] = [
      this.before.lookup(written),
      this.after.lookup(rewritten),
    ];
    const partners = this.seen.get(a) ?? new Set();
    if (partners.has(b)) return [];
    this.seen.set(a, partners.add(b));
    if (partners.size > 1) this.budget.spend({ objects: 1 });

    if (a instanceof pdf.PDFRawStream && b instanceof pdf.PDFRawStream) {
      this.budget.spend({ bytes: partners.size > 1 ? a.contents.length : 0 });
      ensure(sameBytes(a.contents, b.contents), 'pdf-changed');
      return pairsOf(a.dict, b.dict);
    }
    if (a instanceof pdf.PDFDict && b instanceof pdf.PDFDict) return pairsOf(a, b);
    if (a instanceof pdf.PDFArray && b instanceof pdf.PDFArray && a.size() === b.size())
      return a.asArray().map((item, i) => [item, b.get(i)]);
    ensure(sameLeaf(a, b), 'pdf-changed');
    return [];
  }
}

const pairsOf = (a?: pdf.PDFDict, b?: pdf.PDFDict, except: string[] = []): [Value, Value][] =>
  [...new Set([...(a?.keys() ?? []), ...(b?.keys() ?? [])])]
    .filter((key) => !except.includes(key.decodeText()))
    .map((key) => [a?.get(key), b?.get(key)]);

function sameLeaf(a: pdf.PDFObject, b: pdf.PDFObject): boolean {
  if (isString(a) && isString(b)) return sameBytes(a.asBytes(), b.asBytes());
  if (a instanceof pdf.PDFNumber && b instanceof pdf.PDFNumber)
    return a.asNumber() === b.asNumber();
  // The library interns names, booleans and null, so they can be compared by identity.
  return a === b;
}
