import { PDFContext } from '@cantoo/pdf-lib';
import { latin1 } from '../bytes';
import { ensure } from '../errors';
import { readTable, type Section } from './cross-reference';
import type { ExpansionBudget } from './expansion-budget';
import { name } from './objects';
import type { Revision } from './revision';
import { StrictParser } from './strict-parser';

type Definition = readonly [object: number, position: number];

/**
 * Verifies that every viewer finds the same objects in the bytes that `after` appends to `before`,
 * or throws `pdf-changed`.
 *
 * A viewer that distrusts a file's cross-references scans the file, token by token or line by line,
 * and takes the last definition of each object and the last trailer. Both kinds of scan must find
 * what the cross-references gave us.
 */
export function ensureOneReading(before: Revision, after: Revision, budget: ExpansionBudget): void {
  const start = before.bytes.length;
  const added = after.sections.slice(0, after.sections.length - before.sections.length);
  const roots = new Set(added.map(({ trailer }: Section) => trailer.get(name('Root'))));
  ensure(after.sections[added.length]?.offset === before.sections[0]?.offset, 'pdf-changed');
  ensure(added.every(({ offset }) => offset >= start) && roots.size === 1, 'pdf-changed');

  const { definitions, tables } = byTokens(after, start, budget);
  const text = latin1(after.bytes.subarray(start));
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const listedTables = added.filter(({ isTable }) => isTable).map(({ offset }) => offset);
  ensure(tables.join() === listedTables.reverse().join(), 'pdf-changed');
  // The same keywords inside a string, a stream or a comment would mislead a line-by-line scan.
  ensure(count(/trailer[\s\0]*[<%]/g) === tables.length, 'pdf-changed');
  ensure(count(/(?<=[\d\s\0])obj(?![a-z])/g) === definitions.length, 'pdf-changed');

  const all = [...definitions, ...after.packed.filter(([, position]) => position >= start)];
  const streams = new Set(added.map(({ offset }) => offset));
  for (const [number, position] of new Map(all.sort((a, b) => a[1] - b[1]))) {
    // A cross-reference stream need not list itself.
    const inUse = after.positions.get(number) ?? (streams.has(position) && position);
    ensure(inUse === position, 'pdf-changed');
  }
}

function byTokens(
  { bytes }: Revision,
  start: number,
  budget: ExpansionBudget,
): { definitions: Definition[]; tables: number[] } {
  const parser = new StrictParser(bytes, PDFContext.create(), budget);
  const definitions: Definition[] = [];
  const tables: number[] = [];
  for (let at = parser.seek(start); at < bytes.length; at = parser.seek()) {
    if (parser.keyword('startxref')) parser.integer();
    else if (parser.keyword('xref')) {
      readTable(parser, budget);
      tables.push(at);
    } else {
      ensure(/^\d+ +\d+ *obj/.test(latin1(bytes.subarray(at, at + 32))), 'pdf-changed');
      definitions.push([parser.definition().ref.objectNumber, at]);
      ensure(parser.keyword('endobj'), 'pdf-changed');
    }
  }
  return { definitions, tables };
}
