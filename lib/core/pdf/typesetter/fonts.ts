import { create, type Font } from '@cantoo/fontkit';
import type { Bytes } from '../../bytes';
import { ensure } from '../../errors';
import type { FontName, FontSource } from '../font-files';

export interface Face {
  readonly name: FontName;
  readonly bytes: Bytes;
  readonly font: Font;
}

/**
 * These fonts are tried in this order. Each is fetched only when a text needs it, since the last is
 * 10 MB.
 */
const FALLBACKS: readonly FontName[] = ['arabic', 'hebrew', 'han'];

type Tables = Record<'GPOS' | 'GSUB', unknown>;
const layoutTables = new WeakMap<Uint8Array, Tables>();

/**
 * Opens a font. Decoding its layout tables takes half of a rendering's time, so they are cached.
 * The font object itself is not cached, because it keeps state from the text that it has laid out,
 * which would change the next document.
 */
export function openFont(bytes: Uint8Array): Font {
  const font = create(bytes) as Font & Tables & { _tables: object };
  const tables = layoutTables.get(bytes) ?? { GPOS: font.GPOS, GSUB: font.GSUB };
  layoutTables.set(bytes, tables);
  Object.assign(font._tables, tables);
  return font;
}

export const covers = ({ font }: Face, character: string): boolean =>
  font.hasGlyphForCodePoint(character.codePointAt(0) ?? 0);

/** Returns the faces that `text` needs, and the characters in it that no face has. */
export async function facesFor(
  text: string,
  source: FontSource,
): Promise<{ faces: Face[]; missing: string[] }> {
  const open = async (name: FontName): Promise<Face> => {
    const bytes = await source(name);
    return { name, bytes, font: openFont(bytes) };
  };
  const faces = await Promise.all([open('regular'), open('bold')]);
  let missing = [...new Set(text)].filter(
    (character) => !faces.every((face) => covers(face, character)),
  );
  for (const name of FALLBACKS) {
    if (missing.length === 0) break;
    const face = await open(name);
    const left = missing.filter((character) => !covers(face, character));
    if (left.length < missing.length) faces.push(face);
    missing = left;
  }
  return { faces, missing };
}

/**
 * Returns the faces that `text` needs. Throws if a character is in no font, because pdf-lib would
 * silently draw it as a blank.
 */
export async function ensureDrawable(text: string, source: FontSource): Promise<Face[]> {
  const { faces, missing } = await facesFor(text, source);
  ensure(missing.length === 0, 'glyph-missing', {
    characters: missing
      .slice(0, 10)
      .map((character) => `${character} (${codePoint(character)})`)
      .join(', '),
  });
  return faces;
}

export const codePoint = (character: string): string =>
  `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
