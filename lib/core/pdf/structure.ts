import * as pdf from '@cantoo/pdf-lib';
import { ensure } from '../errors';
import { below, itemsAt, name } from './objects';

/** A node of the page tree or of the form. */
export interface Node {
  readonly ref: pdf.PDFRef;
  readonly dict: pdf.PDFDict;
  readonly parent?: Node;
}

const MAX_DEPTH = 32;

/** Lists the nodes of a tree in document order. Throws if a node occurs twice. */
function walk(roots: readonly pdf.PDFObject[], { context }: pdf.PDFDict): Node[] {
  const nodes = new Map<pdf.PDFRef, Node>();
  const visit = (ref: pdf.PDFObject, parent: Node | undefined, depth: number): void => {
    const dict = context.lookup(ref);
    ensure(ref instanceof pdf.PDFRef && dict instanceof pdf.PDFDict, 'pdf-unreadable');
    ensure(!nodes.has(ref) && depth < MAX_DEPTH, 'pdf-unreadable');
    const node = { ref, dict, parent };
    nodes.set(ref, node);
    for (const kid of itemsAt(dict, 'Kids')) visit(kid, node, depth + 1);
  };
  for (const root of roots) visit(root, undefined, 0);
  return [...nodes.values()];
}

export function inherited(node: Node | undefined, key: string): pdf.PDFObject | undefined {
  if (!node) return undefined;
  const own = node.dict.lookup(name(key));
  return own && own !== pdf.PDFNull ? own : inherited(node.parent, key);
}

export const pageTreeOf = (catalog: pdf.PDFDict): Node[] =>
  walk([catalog.get(name('Pages')) ?? pdf.PDFNull], catalog);

export const isPage = ({ dict }: Node): boolean => !dict.has(name('Kids'));

/** Lists the form's fields, and the widgets that show them. */
export const formOf = (catalog: pdf.PDFDict): Node[] =>
  walk(itemsAt(below(catalog, 'AcroForm'), 'Fields'), catalog);

export const isSignatureField = (node: Node): boolean => inherited(node, 'FT') === name('Sig');
