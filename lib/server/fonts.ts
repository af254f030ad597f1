import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { cachedFonts, type FontName } from '@/lib/core/pdf/font-files';
import files from '@/lib/core/pdf/font-files.json' with { type: 'json' };
import { packagePath } from './package-path';

/**
 * A checkout has the font packages, and may not have built its pages. An installed package has only
 * the copies that its pages serve. The node_modules of a surrounding project is never searched,
 * because it could hold another version of a font.
 */
function fontFile(name: FontName): string {
  const inCheckout = packagePath('node_modules', files[name]);
  return existsSync(inCheckout)
    ? inCheckout
    : packagePath('.next/standalone/public/fonts', `${name}.ttf`);
}

export const installedFonts = cachedFonts(
  async (name) => new Uint8Array(await readFile(fontFile(name))),
);
