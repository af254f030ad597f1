import { analyse } from 'chardet';
import { concat } from '../../bytes';
import { ensure, failingAs } from '../../errors';
import type { Chunks } from '../../streams';
import { READING_LIMITS } from '../limits';
import type { Reading } from '../tables/notes';

export type TextChunks = AsyncIterable<string>;

/** Detects UTF-16 by its byte-order mark, or by the zero bytes between its first letters. */
export function utf16Of(start: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const [a, b, c, d] = start;
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return 'utf-16be';
  return undefined;
}

/**
 * Whether valid non-ASCII characters outnumber broken ones. One truncated or damaged character must
 * not make a UTF-8 file look as if it used a code page.
 */
function isUtf8(sample: Uint8Array): boolean {
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(sample, { stream: true });
  const broken = text.match(/\ufffd/g)?.length ?? 0;
  return (text.match(/[\x80-\ufffc]/g)?.length ?? 0) > broken;
}

/**
 * Guesses a legacy code page. A few accents prove nothing, so it assumes Windows-1252 (Western
 * Europe) unless another scores clearly higher.
 */
function guessCodePage(sample: Uint8Array): string {
  const matches = analyse(sample);
  const score = (name: RegExp): number =>
    matches.find((match) => name.test(match.name))?.confidence ?? 0;
  const western = score(/1252|8859-1$/);
  const rivals = [
    { name: 'windows-1250', score: score(/1250|8859-2/) },
    { name: 'windows-1251', score: score(/1251/) },
    { name: 'windows-1253', score: score(/1253|8859-7/) },
  ];
  const [best] = rivals.sort((a, b) => b.score - a.score);
  return best && best.score > western + 5 ? best.name : 'windows-1252';
}

/** Decodes a stream of bytes to text. The first bytes that are not ASCII decide the encoding. */
export async function* decodedText(chunks: Chunks, { notes, encoding }: Reading): TextChunks {
  let decoder: TextDecoder | undefined;
  let waiting: Uint8Array = new Uint8Array();
  let first = true;

  const settle = async (bytes: Uint8Array): Promise<TextDecoder> => {
    const unicode = (first && utf16Of(bytes)) || (isUtf8(bytes) && 'utf-8');
    const declared = /^<\?xml[^>]+encoding=["']((?:iso|windows)[\w-]+)/i.exec(
      new TextDecoder().decode(bytes.subarray(0, 100)),
    )?.[1];
    const name = unicode || (encoding ?? declared ?? guessCodePage(bytes));
    if (!unicode && !encoding && !declared) notes.add({ kind: 'code-page', encoding: name });
    return failingAs('file-encoding-unknown', () => new TextDecoder(name), { encoding: name });
  };
  const checked = (text: string): string => {
    if (text.includes('\ufffd')) notes.add({ kind: 'damaged-text' });
    return text;
  };

  for await (const chunk of chunks) {
    const bytes = waiting.length > 0 ? concat([waiting, chunk]) : chunk;
    waiting = new Uint8Array();
    if (!decoder) {
      const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
      const at = first && utf16Of(bytes) ? 0 : text.search(/[\x80-\uffff]/);
      if (at < 0) {
        first = false;
        yield text;
        continue;
      }
      if (bytes.length - at < 4) {
        waiting = bytes;
        continue;
      }
      decoder = await settle(bytes);
    }
    // Always pass `stream: true`. Without it, Node 20 decodes windows-1252 as Latin-1.
    yield checked(decoder.decode(bytes, { stream: true }));
  }
  if (waiting.length > 0) decoder = await settle(waiting);
  if (decoder) yield checked(decoder.decode(waiting, { stream: true }) + decoder.decode());
}

/** Converts every line ending to `\n`. */
export async function* withNewlines(text: TextChunks): TextChunks {
  let afterReturn = false;
  for await (const chunk of text) {
    if (!chunk) continue;
    const rest: string = afterReturn && chunk.startsWith('\n') ? chunk.slice(1) : chunk;
    afterReturn = chunk.endsWith('\r');
    yield rest.replace(/\r\n?/g, '\n');
  }
}

export function ensureRecordFits(length: number): void {
  ensure(length <= READING_LIMITS.record, 'record-too-long', {
    millions: READING_LIMITS.record / 1e6,
  });
}

/** A line that is longer than this is too long to show, and may be yielded in several pieces. */
const LONGEST_LINE = 100_000;

export async function* linesOf(text: TextChunks): AsyncGenerator<string[]> {
  let rest = '';
  for await (const chunk of withNewlines(text)) {
    const lines = (rest + chunk).split('\n');
    rest = (lines.at(-1)?.length ?? 0) > LONGEST_LINE ? '' : (lines.pop() ?? '');
    yield lines;
  }
  if (rest) yield [rest];
}

/**
 * Repairs double-encoded UTF-8, and returns other text unchanged. Some exports write each byte of
 * UTF-8 as a character of its own, so that `é` reads `Ã©`.
 */
export function mended(text: string): string {
  if (!/[\xc2-\xf4][\x80-\xbf]/.test(text) || /[\u0100-\uffff]/.test(text)) return text;
  const decoded = new TextDecoder().decode(Uint8Array.from(text, (c) => c.charCodeAt(0)));
  return decoded.includes('\ufffd') ? text : decoded;
}
