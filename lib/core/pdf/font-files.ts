import type { Bytes } from '../bytes';
import type files from './font-files.json';

export type FontName = keyof typeof files;

/** Gives a font's bytes. Browser and server must get the same ones, so the packages are pinned. */
export type FontSource = (name: FontName) => Promise<Bytes>;

export function cachedFonts(source: FontSource): FontSource {
  const loaded = new Map<FontName, Bytes>();
  return async (name) => {
    const bytes = loaded.get(name) ?? (await source(name));
    loaded.set(name, bytes);
    return bytes;
  };
}
