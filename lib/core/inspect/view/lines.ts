import { wordsOf } from '../../directory/words';
import { shownEvents } from '../readers/json';
import { htmlLines, markupEvents } from '../readers/markup';
import type { OpenedFile } from '../readers/opened';
import { linesOf } from '../readers/text';
import type { Row } from '../tables/table';

/** How the viewer wants a file to be shown. In every mode, the result is a list of lines. */
export interface View {
  readonly mode: 'table' | 'tree' | 'text';
  /** The name of the table to show. The default is the first table that has a record. */
  readonly table?: string;
  readonly query?: string;
  /** The numbers of the tree's nodes that the user has toggled from their initial state. */
  readonly toggled?: readonly number[];
  readonly encoding?: string;
}

export interface Line {
  /** The position of the record, node or line in the file, counted from 1. */
  readonly number: number;
  /** In tree mode, the cells are the node's name and its value, if it has one. */
  readonly cells: Row;
  readonly depth?: number;
  /** Whether the node is expanded. Set only for a node that has children. */
  readonly open?: boolean;
}

export interface Lines {
  readonly lines: readonly Line[];
  readonly table?: string;
  readonly columns?: readonly string[];
}

export function modesOf({ format, records }: OpenedFile): View['mode'][] {
  if (format === 'json' || format === 'jsonl') return ['table', 'tree', 'text'];
  if (format === 'gpx') return ['table', 'tree'];
  if (format === 'xml') return ['tree', 'text'];
  if (format === 'xlsx') return ['table'];
  if (records) return ['table', 'text'];
  return format === 'text' || format === 'html' ? ['text'] : [];
}

/**
 * Returns a test for rows that contain all words of the query, in any cells. It ignores case and
 * accents.
 */
function matcher(query = ''): (cells: Row) => boolean {
  const plain = (text: string): string =>
    /[^ -~]/.test(text)
      ? text.replace(/[^ -~]+/g, (rest) => wordsOf(rest).join('') || rest).toLowerCase()
      : text.toLowerCase();
  const words = query.split(/\s+/).filter(Boolean).map(plain);
  return (cells) => {
    const text = words.length > 0 ? plain(cells.join(' ')) : '';
    return words.every((word) => text.includes(word));
  };
}

/**
 * Yields the lines of a view. It yields after each chunk of the file, even if no line matched, so
 * that a long search can show progress and be cancelled.
 */
export async function* linesFor(opened: OpenedFile, view: View): AsyncGenerator<Lines> {
  const wanted = matcher(view.query);
  let number = 0;
  const found = (rows: readonly Row[]): Line[] =>
    rows.flatMap((cells) => {
      number++;
      return wanted(cells) ? { number, cells } : [];
    });

  if (view.mode === 'tree') yield* treeLines(opened, view);
  else if (view.mode === 'text') {
    const source = opened.format === 'html' ? htmlLines : linesOf;
    for await (const lines of source(opened.text()))
      yield { lines: found(lines.map((line) => [line])) };
  } else {
    let name = view.table;
    for await (const { table, rows } of opened.records?.() ?? []) {
      if (rows.length > 0) name ??= table.name;
      if (table.name === (name ?? table.name))
        yield { lines: found(rows), table: table.name, columns: table.columns };
      else yield { lines: [] };
    }
  }
}

interface Node {
  readonly depth: number;
  readonly name: string;
  /** Absent for a node that has children. */
  readonly value?: string;
}

/** The number of tree levels that start out expanded. */
const OPEN_LEVELS = 2;

async function* treeLines(
  opened: OpenedFile,
  { toggled = [], query }: View,
): AsyncGenerator<Lines> {
  const wanted = query?.trim() && matcher(query);
  const names: string[] = [];
  let [number, closedAt] = [0, Infinity];
  for await (const nodes of /json/.test(opened.format) ? jsonNodes(opened) : xmlNodes(opened)) {
    const lines: Line[] = [];
    for (const { depth, name, value } of nodes) {
      number++;
      if (wanted) {
        names.splice(depth, Infinity, name);
        if (value !== undefined && wanted([name, value]))
          lines.push({ number, depth: 0, cells: [names.join(' › '), value] });
      } else if (depth <= closedAt) {
        const open =
          value === undefined ? depth < OPEN_LEVELS !== toggled.includes(number) : undefined;
        closedAt = open === false ? depth : Infinity;
        lines.push({ number, depth, open, cells: [name, value] });
      }
    }
    yield { lines };
  }
}

async function* jsonNodes({ text, notes, format }: OpenedFile): AsyncGenerator<Node[]> {
  // The value at the top of a JSON file is the file itself, and gets no line.
  const top = format === 'json' ? 1 : 0;
  const counts = [0];
  for await (const events of shownEvents(text(), notes))
    yield events.flatMap((event): Node | [] => {
      if (event.type === 'end') {
        counts.pop();
        return [];
      }
      const depth = counts.length - 1 - top;
      const place = (counts.pop() ?? 0) + 1;
      counts.push(place);
      const name = event.key ?? String(place);
      if ('text' in event) return { depth: Math.max(depth, 0), name, value: event.text };
      counts.push(0);
      return depth < 0 ? [] : { depth, name };
    });
}

async function* xmlNodes({ text }: OpenedFile): AsyncGenerator<Node[]> {
  let depth = 0;
  /** The name of an element that has just opened, until we know whether it has children. */
  let pending: string | undefined;
  for await (const events of markupEvents(text(), 'xml')) {
    const nodes: Node[] = [];
    for (const event of events) {
      const value = event.type === 'open' ? '' : event.text.trim();
      const isLeaf = pending !== undefined && event.type === 'close';
      if (pending !== undefined)
        nodes.push({ depth: depth - 1, name: pending, value: isLeaf ? value : undefined });
      pending = undefined;
      if (value && !isLeaf) nodes.push({ depth, name: '#text', value });
      if (event.type === 'close') depth--;
      if (event.type !== 'open') continue;
      const attributes = Object.entries(event.attributes);
      if (attributes.length === 0) pending = event.name;
      else nodes.push({ depth, name: event.name });
      depth++;
      for (const [name, given] of attributes) nodes.push({ depth, name: `@${name}`, value: given });
    }
    yield nodes;
  }
}
