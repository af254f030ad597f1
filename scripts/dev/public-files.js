import { readFile } from 'node:fs/promises';
import { pdfFonts } from '../bundle/fonts.js';
import { offlineVerifier, VERIFIER_PATH } from '../bundle/offline-verifier.js';

/**
 * Makes, on request, the files that a production build puts into its `public` folder.
 * @param {string} path
 * @returns {Promise<{ type: string, content: string | Buffer } | undefined>}
 */
export async function publicFile(path) {
  if (path === VERIFIER_PATH)
    return { type: 'text/html; charset=utf-8', content: (await offlineVerifier()).html };
  const font = path.startsWith('/fonts/') && pdfFonts().find((one) => one.path === path);
  return font ? { type: 'font/ttf', content: await readFile(font.file) } : undefined;
}
