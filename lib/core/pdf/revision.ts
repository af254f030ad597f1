import * as pdf from '@cantoo/pdf-lib';
import { type Bytes, latin1 } from '../bytes';
import { ensure, failingAs } from '../errors';
import { type ObjectLocation, readSections, type Section } from './cross-reference';
import type { ExpansionBudget } from './expansion-budget';
import { below, name, numberAt } from './objects';
import { StrictParser } from './strict-parser';

/** A PDF as a viewer shows it: through its cross-reference chain, with no attempt at repair. */
export interface Revision {
  readonly bytes: Bytes;
  readonly catalog: pdf.PDFDict;
  readonly sections: readonly Section[];
  /** For each object in use, the offset at which it, or the object stream that holds it, starts. */
  readonly positions: ReadonlyMap<number, number>;
  /** Each member of an object stream, in use or not, with that stream's position. */
  readonly packed: readonly (readonly [object: number, position: number])[];
}

const END = /startxref\s+(\d+)\s+%%EOF[\s\0]*$/;

/**
 * Returns the offset that the final `startxref` names, or undefined unless `bytes` end exactly
 * where a revision ends.
 */
export function lastSectionOf(bytes: Bytes): number | undefined {
  const offset = END.exec(latin1(bytes.subarray(-1024)))?.[1];
  return offset === undefined ? undefined : Number(offset);
}

export function readRevision(bytes: Bytes, budget: ExpansionBudget): Promise<Revision> {
  return failingAs('pdf-unreadable', () => {
    const context = pdf.PDFContext.create();
    const parser = new StrictParser(bytes, context, budget);
    const sections = readSections(parser, lastSectionOf(bytes) ?? -1, budget);
    const places = new Map<number, ObjectLocation>(
      sections.flatMap(({ places }) => places).reverse(),
    );

    const positions = new Map<number, number>();
    for (const [number, place] of places) {
      if (place.kind !== 'offset') continue;
      positions.set(number, parser.seek(place.offset));
      const { ref, object } = parser.definition();
      ensure(ref === pdf.PDFRef.of(number, place.generation), 'pdf-unreadable');
      context.assign(ref, object);
    }

    const packed: [number, number][] = [];
    for (const [{ objectNumber: stream }, object] of context.enumerateIndirectObjects()) {
      const position = positions.get(stream) ?? 0;
      for (const [number, member] of membersOf(object, budget, parser.references)) {
        packed.push([number, position]);
        const place = places.get(number);
        if (place?.kind !== 'packed' || place.stream !== stream) continue;
        ensure(!positions.has(number), 'pdf-unreadable');
        positions.set(number, position);
        context.assign(pdf.PDFRef.of(number), member);
      }
    }

    // Reject a reference to an existing object under the wrong generation. It resolves to nothing
    // for us, but some viewers ignore the generation and would follow it.
    for (const ref of parser.references)
      ensure(context.lookup(ref) ?? !positions.has(ref.objectNumber), 'pdf-unreadable');

    const trailer = sections[0]?.trailer;
    const catalog = below(trailer, 'Root');
    ensure(catalog && !trailer?.has(name('Encrypt')), 'pdf-unreadable');
    return { bytes, catalog, sections, positions, packed };
  });
}

function membersOf(
  object: pdf.PDFObject,
  budget: ExpansionBudget,
  references: Set<pdf.PDFRef>,
): [number, pdf.PDFObject][] {
  if (!(object instanceof pdf.PDFRawStream)) return [];
  const { dict } = object;
  if (dict.lookup(name('Type')) !== name('ObjStm')) return [];
  const [count = 0, first = 0] = [numberAt(dict, 'N'), numberAt(dict, 'First')];
  ensure(count >= 0, 'pdf-unreadable');
  budget.spend({ objects: count });
  const content = budget.contentOf(object);
  // Charge before parsing, since a single string could fill the whole stream.
  budget.spend({ objects: content.length / 16 });
  const parser = new StrictParser(content, dict.context, budget, references);
  return Array.from({ length: count }, () => [parser.integer(), parser.integer()] as const).map(
    ([number, offset]) => {
      parser.seek(first + offset);
      return [number, parser.indirectValue()];
    },
  );
}
