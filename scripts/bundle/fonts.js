import { inRoot, readJson } from '../checkout.js';

/** The fonts of the PDFs. Each has the address at which pages load it, and its file in node_modules. */
export const pdfFonts = () =>
  Object.entries(
    /** @type {Record<string, string>} */ (readJson('lib/core/pdf/font-files.json')),
  ).map(([name, file]) => ({ path: `/fonts/${name}.ttf`, file: inRoot('node_modules', file) }));
