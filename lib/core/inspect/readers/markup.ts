import { Parser } from 'htmlparser2';
import { ensure } from '../../errors';
import { READING_LIMITS } from '../limits';
import { ensureRecordFits, type TextChunks } from './text';

export type MarkupEvent =
  | { readonly type: 'open'; readonly name: string; readonly attributes: Record<string, string> }
  /** `text` is the element's text after its last child, or all of it if there are no children. */
  | { readonly type: 'close'; readonly name: string; readonly text: string }
  /** The text that comes before a child element. */
  | { readonly type: 'text'; readonly text: string };

/** The limit on HTML nesting. Browsers stop at 512 levels, and deep nesting slows the parser. */
const HTML_NESTING = 5000;

/**
 * Parses XML or HTML as a stream, and yields a batch of events for each chunk. The parser knows
 * only the standard entities, so a DOCTYPE can neither fetch nor expand anything.
 */
export async function* markupEvents(
  source: TextChunks,
  kind: 'xml' | 'html',
): AsyncGenerator<MarkupEvent[]> {
  const limit = kind === 'xml' ? READING_LIMITS.nesting : HTML_NESTING;
  let events: MarkupEvent[] = [];
  let [text, depth, unbroken, opened] = ['', 0, 0, -1];
  const parser: Parser = new Parser(
    {
      onopentag(name, attributes) {
        ensure(++depth <= limit, 'nested-too-deep', { limit });
        if (text) events.push({ type: 'text', text });
        events.push({ type: 'open', name, attributes });
        [text, opened] = ['', parser.endIndex];
      },
      onclosetag(name, implied) {
        ensure(kind === 'html' || !implied || opened === parser.endIndex, 'xml-damaged', {
          name: name.slice(0, 80),
        });
        events.push({ type: 'close', name, text });
        text = '';
        depth--;
      },
      ontext(piece) {
        text += piece;
        ensureRecordFits(text.length);
      },
    },
    { xmlMode: kind === 'xml' },
  );
  for await (const chunk of source) {
    parser.write(chunk);
    unbroken = events.length > 0 ? 0 : unbroken + chunk.length;
    ensureRecordFits(unbroken);
    yield events;
    events = [];
  }
  ensure(kind === 'html' || depth === 0, 'file-cut-short');
  parser.end();
  yield [...events, { type: 'text', text }];
}

export const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

const UNSEEN = /^(script|style|template|svg|noscript|iframe|object)$/;
const INLINE =
  /^(a|abbr|b|bdi|cite|code|em|font|i|img|label|mark|q|s|small|span|strong|su[bp]|t[dh]|time|u)$/;

/** Yields the visible text of an HTML page, line by line. None of its markup reaches a browser. */
export async function* htmlLines(source: TextChunks): AsyncGenerator<string[]> {
  let [line, unseen] = ['', 0];
  let lines: string[] = [];
  const endLine = (): void => {
    const shown = line
      .replace(/\s+/g, ' ')
      .replace(/^[ ·]+|[ ·]$/g, '')
      .replace(/ ·$/, '');
    if (shown) lines.push(shown);
    line = '';
  };
  for await (const events of markupEvents(source, 'html')) {
    for (const event of events) {
      if (event.type !== 'open' && unseen === 0) line += event.text;
      if (event.type === 'text') continue;
      if (UNSEEN.test(event.name)) unseen += event.type === 'open' ? 1 : -1;
      if (event.type === 'open' && /^t[dh]$/.test(event.name)) line += ' · ';
      if (event.type === 'open' && event.attributes.alt) line += ` [${event.attributes.alt}] `;
      if (!INLINE.test(event.name) || line.length > 100_000) endLine();
    }
    yield lines;
    lines = [];
  }
  endLine();
  yield lines;
}
