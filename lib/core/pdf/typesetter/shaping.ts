import type { GlyphRun } from '@cantoo/fontkit';
import bidiFactory from 'bidi-js';
import { covers, type Face } from './fonts';

/** A shaped piece of text that has one face and one direction. Widths are in ems. */
export interface Run {
  readonly face: Face;
  /** The text to hand to the font, which shapes it into exactly `glyphs`. */
  readonly text: string;
  readonly glyphs: GlyphRun;
  readonly width: number;
}

interface Span {
  readonly face: Face;
  readonly level: number;
  text: string;
}

const bidi = bidiFactory();

/**
 * Turns ligatures off. They would make `fi` one glyph, which some PDF readers cannot search or
 * copy.
 */
export const features = (): Record<string, boolean> => ({ liga: false, clig: false });

/** Shapes one line of a left-to-right paragraph, and returns its runs in drawing order. */
export function shapeLine(text: string, faces: readonly Face[]): Run[] {
  return inVisualOrder(spansOf(text, faces)).map(({ face, level, text: logical }) => {
    const layOut = (input: string): GlyphRun => face.font.layout(input, features());
    const rightToLeft = level % 2 === 1;
    const characters = Array.from(
      logical,
      (c) => (rightToLeft && bidi.getMirroredCharacter(c)) || c,
    );
    // The font infers the direction from the script, but brackets and digits must follow their
    // neighbours. Where the font's direction is wrong, reverse the characters to compensate.
    const asWritten = layOut(logical);
    const turned = (asWritten.direction === 'rtl') !== rightToLeft;
    const input = (turned ? characters.reverse() : characters).join('');
    const glyphs = input === logical ? asWritten : layOut(input);
    return { face, text: input, glyphs, width: glyphs.advanceWidth / face.font.unitsPerEm };
  });
}

/** Returns a text's width in ems. */
export type Measure = (text: string) => number;

/** Caches widths for one document, because most words come more than once and shaping is slow. */
export function measureWith(faces: readonly Face[]): Measure {
  const widths = new Map<string, number>();
  return (text) => {
    const width =
      widths.get(text) ?? shapeLine(text, faces).reduce((total, run) => total + run.width, 0);
    widths.set(text, width);
    return width;
  };
}

/** Breaks at spaces, and inside a word only where the word alone is too wide. `width` is in ems. */
export function wrap(text: string, measure: Measure, width: number): string[] {
  const space = measure(' ');
  const lines: string[] = [];
  let line = '';
  let used = 0;

  const place = (piece: string, size: number, separator: string): void => {
    const gap = line && separator ? space : 0;
    if (line && used + gap + size > width) {
      lines.push(line);
      [line, used] = [piece, size];
    } else {
      [line, used] = [line ? line + separator + piece : piece, used + gap + size];
    }
  };

  for (const word of text.split(' ')) {
    const size = measure(word);
    if (size <= width) place(word, size, ' ');
    else {
      const letters = word.match(/\P{M}\p{M}*|\p{M}+/gu) ?? [];
      letters.forEach((letter, i) => {
        place(letter, measure(letter), i === 0 ? ' ' : '');
      });
    }
  }
  return [...lines, line];
}

function spansOf(text: string, faces: readonly Face[]): Span[] {
  const { levels } = bidi.getEmbeddingLevels(text, 'ltr');
  const spans: Span[] = [];
  let index = 0;
  for (const character of text) {
    const level = levels[index] ?? 0;
    const last = spans.at(-1);
    // Marks and joiners must be shaped together with the letter that they belong to.
    const attached = last && /[\p{M}\u200c\u200d]/u.test(character) && covers(last.face, character);
    const face = attached ? last.face : faces.find((candidate) => covers(candidate, character));
    if (!face) throw new RangeError('Text was drawn without checking that the fonts cover it');
    if (last?.face === face && last.level === level) last.text += character;
    else spans.push({ face, level, text: character });
    index += character.length;
  }
  return spans;
}

/** Rule L2 of the Unicode bidirectional algorithm, applied to whole spans. */
function inVisualOrder(spans: readonly Span[]): Span[] {
  const ordered = [...spans];
  for (let level = Math.max(0, ...spans.map((span) => span.level)); level > 0; level--) {
    for (let start = 0; start < ordered.length; start++) {
      let end = start;
      while ((ordered[end]?.level ?? -1) >= level) end++;
      ordered.splice(start, end - start, ...ordered.slice(start, end).reverse());
      start = end;
    }
  }
  return ordered;
}
