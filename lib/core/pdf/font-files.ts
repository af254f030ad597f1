import type { Bytes } from '../bytes';
import type files from './font-files.json';

export type FontName = keyof typeof files;

/**
 * Gives a font's bytes. The server renders each letter again and compares it with the browser's, so
 * both must have exactly the same fonts. That is why package.json pins the font packages' versions.
 */
export type FontSource = (name: FontName) => Promise<Bytes>;

export function cachedFonts(source: FontSource): FontSource {
  const loaded = new Map<FontName, Bytes>();
  return async (name) => {
    const bytes = loaded.get(name) ?? (await source(name));
    loaded.set(name, bytes);
    return bytes;
  };
}
