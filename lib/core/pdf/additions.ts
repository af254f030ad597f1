import * as pdf from '@cantoo/pdf-lib';
import { ensure } from '../errors';
import { Comparison } from './comparison';
import type { ExpansionBudget } from './expansion-budget';
import { below, itemsAt, name, numberAt, numbersAt } from './objects';
import { ensureOneReading } from './one-reading';
import type { Revision } from './revision';
import { formOf, inherited, isPage, isSignatureField, type Node, pageTreeOf } from './structure';

/** The visible changes that signing made to a PDF. */
export interface Additions {
  /** The number of pages that were added after the last of the earlier pages. */
  readonly pages: number;
  /** The areas that new signatures draw in, on the earlier pages. */
  readonly marks: readonly { readonly page: pdf.PDFDict; readonly area: readonly number[] }[];
}

export const isVisible = ({ pages, marks }: Additions): boolean => pages + marks.length > 0;

/**
 * Catalog entries that may change: validation data, and what tools record about themselves and
 * their signature. None of it is drawn.
 */
const BOOKKEEPING = ['DSS', 'Extensions', 'Version', 'Metadata', 'Perms'];
const TAGGING = ['StructTreeRoot', 'MarkInfo', 'StructParents', 'Tabs'];
const INHERITED = ['Resources', 'MediaBox', 'CropBox', 'Rotate'];
/** Keys that would run an action, play a slide show or attach a file. */
const ACTIVE = ['A', 'AA', 'AF', 'Dur', 'PresSteps', 'Trans'];
/** The annotation flags NoZoom and NoRotate, which let an appearance draw outside its rectangle. */
const DETACHED = 0b11000;

/**
 * Verifies that `after` is `before` with nothing added but signatures, timestamps, validation data
 * and pages at the end, and returns the visible additions. Throws `pdf-changed` otherwise.
 *
 * A signature alone does not prove this, because it stays valid whatever is appended after it.
 */
export function additionsBetween(
  before: Revision,
  after: Revision,
  budget: ExpansionBudget,
): Additions {
  if (after.bytes.length === before.bytes.length) return { pages: 0, marks: [] };
  ensureOneReading(before, after, budget);
  const [oldTree, newTree] = [pageTreeOf(before.catalog), pageTreeOf(after.catalog)];
  const [oldForm, newForm] = [formOf(before.catalog), formOf(after.catalog)];
  for (const { dict, parent } of [...newTree, ...newForm])
    ensure(dict.get(name('Parent')) === parent?.ref, 'pdf-changed');
  const landmarks = new Set([
    before.sections[0]?.trailer.get(name('Root')),
    ...[...oldTree, ...oldForm].map(({ ref }) => ref),
  ]);
  const comparison = new Comparison(
    before.catalog.context,
    after.catalog.context,
    landmarks,
    budget,
  );

  const ruledBelow = ['Pages', 'AcroForm'];
  comparison.sameEntries(before.catalog, after.catalog, [
    ...BOOKKEEPING,
    ...TAGGING,
    ...ruledBelow,
  ]);
  comparison.sameEntries(below(before.catalog, 'AcroForm'), below(after.catalog, 'AcroForm'), [
    ...['Fields', 'SigFlags', 'DA', 'DR', 'Q'],
    ...(below(after.catalog, 'AcroForm')?.lookup(name('NeedAppearances')) === pdf.PDFBool.True
      ? []
      : ['NeedAppearances']),
  ]);
  const widgets = signingFields(oldForm, newForm, comparison);

  const [oldPages, newPages] = [oldTree.filter(isPage), pagesOf(newTree)];
  ensure(newPages.length >= oldPages.length, 'pdf-changed');
  const marks = newPages.flatMap((page, i) => {
    const old = oldPages[i];
    if (old) ensureSamePage(old, page, comparison);
    else ensurePassive(page);
    const areas = newWidgetsOn(old, page, widgets, comparison).flatMap(areaOf);
    return old ? areas.map((area) => ({ page: old.dict, area })) : [];
  });
  return { pages: newPages.length - oldPages.length, marks };
}

/**
 * Returns the pages of a page tree. Some viewers rely on `/Count`, some on `/Type` and some on
 * neither, so both must agree with the tree's actual shape.
 */
function pagesOf(tree: readonly Node[]): Node[] {
  const pages = tree.filter(isPage);
  const counts = new Map<Node, number>();
  for (const page of pages) {
    for (let node = page.parent; node; node = node.parent)
      counts.set(node, (counts.get(node) ?? 0) + 1);
  }
  for (const node of tree) {
    const type = node.dict.lookup(name('Type'));
    ensure(type === name(isPage(node) ? 'Page' : 'Pages'), 'pdf-changed');
    ensure(isPage(node) || numberAt(node.dict, 'Count') === (counts.get(node) ?? 0), 'pdf-changed');
  }
  return pages;
}

function ensureSamePage(old: Node, page: Node, comparison: Comparison): void {
  ensure(old.ref === page.ref, 'pdf-changed');
  comparison.sameEntries(old.dict, page.dict, ['Parent', 'Annots', ...TAGGING, ...INHERITED]);
  for (const key of INHERITED) comparison.same(effective(old, key), effective(page, key));
}

/**
 * Returns a page attribute or its default, since a tool that rewrites a page may write defaults
 * out.
 */
function effective(page: Node, key: string): pdf.PDFObject | undefined {
  const fallback = { CropBox: inherited(page, 'MediaBox'), Rotate: pdf.PDFNumber.of(0) }[key];
  return inherited(page, key) ?? fallback;
}

function ensurePassive({ dict }: Node): void {
  ensure(!ACTIVE.some((key) => dict.has(name(key))), 'pdf-changed');
}

/**
 * Returns the signature fields that are new or newly filled. Every other field must be unchanged.
 */
function signingFields(
  oldForm: readonly Node[],
  newForm: readonly Node[],
  comparison: Comparison,
): Map<pdf.PDFObject, pdf.PDFDict> {
  const unmatched = new Map(newForm.map((node) => [node.ref, node]));
  for (const old of oldForm) {
    const node = unmatched.get(old.ref);
    ensure(node, 'pdf-changed');
    if (isSignatureField(old) && !inherited(old, 'V') && inherited(node, 'V')) {
      comparison.same(old.dict.get(name('Rect')), node.dict.get(name('Rect')));
    } else {
      // A signature that locks the form marks the earlier fields as read-only.
      const locked = numberAt(node.dict, 'Ff') === ((numberAt(old.dict, 'Ff') ?? 0) | 1);
      comparison.sameEntries(old.dict, node.dict, locked ? ['Kids', 'Ff'] : ['Kids']);
      unmatched.delete(old.ref);
    }
  }
  for (const node of unmatched.values()) {
    ensure(isSignatureField(node) || !inherited(node, 'FT'), 'pdf-changed');
    ensurePassive(node);
  }
  return new Map(
    [...unmatched.values()].filter(isSignatureField).map(({ ref, dict }) => [ref, dict]),
  );
}

/**
 * Returns the new signature widgets on a page. Its other annotations must be unchanged, and in the
 * same order.
 */
function newWidgetsOn(
  old: Node | undefined,
  page: Node,
  widgets: ReadonlyMap<pdf.PDFObject, pdf.PDFDict>,
  comparison: Comparison,
): pdf.PDFDict[] {
  const [earlier = [], later = []] = [old, page].map((node) =>
    itemsAt(node?.dict, 'Annots').filter((item) => !widgets.has(item)),
  );
  ensure(earlier.length === later.length, 'pdf-changed');
  earlier.forEach((annotation, i) => comparison.same(annotation, later[i]));
  return itemsAt(page.dict, 'Annots').flatMap((item) => widgets.get(item) ?? []);
}

/**
 * Returns the rectangle in which a widget draws, as a list of one. The list is empty if the
 * rectangle is a single point: an appearance is scaled to its rectangle, so it then draws nothing.
 */
function areaOf(widget: pdf.PDFDict): number[][] {
  const area = numbersAt(widget, 'Rect');
  ensure(widget.lookup(name('Subtype')) === name('Widget'), 'pdf-changed');
  ensure(area.length === 4 && area.every(Number.isFinite), 'pdf-changed');
  if (area[0] === area[2] && area[1] === area[3]) return [];
  ensure(((numberAt(widget, 'F') ?? 0) & DETACHED) === 0, 'pdf-changed');
  return [area];
}
