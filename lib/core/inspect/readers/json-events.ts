import { Tokenizer, TokenParser, TokenType } from '@streamparser/json';
import { ensure, HandbackError, isHandbackError } from '../../errors';
import { cleanLine } from '../../text/line';
import { READING_LIMITS } from '../limits';
import { ensureRecordFits, type TextChunks } from './text';

/** `key` is the value's name in its parent, if the parent is an object. */
export type JsonEvent =
  | { readonly type: 'object' | 'array'; readonly key?: string }
  | { readonly type: 'string' | 'literal'; readonly key?: string; readonly text: string }
  | { readonly type: 'end' };

/** Keeps a number as it is written: an id can have more digits than a float. */
class ExactTokenizer extends Tokenizer {
  number = '';

  protected override parseNumber(text: string): number {
    this.number = text;
    return 0;
  }
}

/**
 * Parses JSON as a stream, and yields a batch of events for each chunk. It accepts several values
 * in a row, as in JSON Lines, and holds only the current value in memory.
 */
export async function* jsonEvents(text: TextChunks): AsyncGenerator<JsonEvent[]> {
  const tokenizer = new ExactTokenizer({ separator: '' });
  // This parser only checks the grammar. With no paths to match, it keeps no values.
  const grammar = new TokenParser({ paths: [], keepStack: false, separator: '' });
  const inObject: boolean[] = [];
  let events: JsonEvent[] = [];
  let key: string | undefined;

  tokenizer.onToken = (parsed) => {
    grammar.write(parsed);
    const { token, value } = parsed;
    if (token === TokenType.COMMA || token === TokenType.COLON) return;
    if (token === TokenType.STRING && inObject.at(-1) && key === undefined) {
      key = value as string;
      return;
    }
    if (token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET) {
      ensure(inObject.length < READING_LIMITS.nesting, 'nested-too-deep', {
        limit: READING_LIMITS.nesting,
      });
      inObject.push(token === TokenType.LEFT_BRACE);
      events.push({ type: inObject.at(-1) ? 'object' : 'array', key });
    } else if (token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET) {
      inObject.pop();
      events.push({ type: 'end' });
    } else if (token === TokenType.STRING)
      events.push({ type: 'string', key, text: value as string });
    else {
      const literal = token === TokenType.NUMBER ? tokenizer.number : JSON.stringify(value);
      events.push({ type: 'literal', key, text: literal });
    }
    key = undefined;
  };

  let [line, unbroken, first] = [1, 0, true];
  /** Feeds the tokenizer line by line, so that an error can report its line number. */
  const feed = (chunk: string): void => {
    try {
      for (let at = 0; at < chunk.length;) {
        const end = chunk.indexOf('\n', at) + 1 || chunk.length;
        tokenizer.write(chunk.slice(at, end));
        if (chunk[end - 1] === '\n') line++;
        at = end;
      }
    } catch (cause) {
      if (isHandbackError(cause)) throw cause;
      const reason = cleanLine(
        (cause as Error).message.replace(/ (at (chunk )?position|in state).*/s, ''),
      );
      throw new HandbackError('json-damaged', { line, reason: reason.slice(0, 80) }, { cause });
    }
  };
  for await (const chunk of text) {
    // One large service wraps its JSON in a script (`window.name = …`), so strip that prefix.
    feed(first ? chunk.replace(/^\s*window\.[\w.]+ *=/, '') : chunk);
    first = false;
    unbroken = events.length > 0 ? 0 : unbroken + chunk.length;
    ensureRecordFits(unbroken);
    yield events;
    events = [];
  }
  feed(' ');
  yield events;
  ensure(inObject.length === 0, 'file-cut-short');
}

/** Writes events out again as JSON. */
export class JsonWriter {
  private readonly open: { close: string; empty: boolean }[] = [];

  get depth(): number {
    return this.open.length;
  }

  write(event: JsonEvent): string {
    if (event.type === 'end') return this.open.pop()?.close ?? '';
    const parent = this.open.at(-1);
    const comma = parent && !parent.empty ? ',' : '';
    const lead = parent?.close === '}' ? `${comma}${JSON.stringify(event.key)}:` : comma;
    if (parent) parent.empty = false;
    if ('text' in event)
      return lead + (event.type === 'string' ? JSON.stringify(event.text) : event.text);
    this.open.push({ close: event.type === 'object' ? '}' : ']', empty: true });
    return lead + (event.type === 'object' ? '{' : '[');
  }
}
