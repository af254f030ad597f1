// Reads from each bundler's own records which files went into a build. All paths are absolute.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { inRoot, readJson } from '../checkout.js';

/** @typedef {{ sources?: string[], sections?: { map: SourceMap }[] }} SourceMap */

/** @param {string} folder */
export const filesBelow = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));

/** @param {import('esbuild').Metafile} metafile */
export const filesInMetafile = ({ outputs }) =>
  Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs).map((path) => inRoot(path)));

/** @param {SourceMap} map @returns {string[]} */
const sourcesOf = ({ sources = [], sections = [] }) => [
  ...sources,
  ...sections.flatMap(({ map }) => sourcesOf(map)),
];

/** How Turbopack names the checkout in the source maps for browsers. */
const PROJECT = 'turbopack:///[project]/';

/**
 * @param {string} folder a folder of Turbopack's output
 * @returns {string[]} the files that its source maps name
 */
export function filesInSourceMaps(folder) {
  const files = filesBelow(folder)
    .filter((path) => path.endsWith('.map'))
    .flatMap((map) =>
      sourcesOf(/** @type {SourceMap} */ (readJson(map))).flatMap((source) => {
        if (source.startsWith(PROJECT))
          return inRoot(decodeURIComponent(source.slice(PROJECT.length)));
        const url = new URL(source, pathToFileURL(map));
        // Any other kind of address is code of Turbopack itself, which is a part of Next.js.
        return url.protocol === 'file:' ? fileURLToPath(url) : [];
      }),
    );
  // A new release of Next.js could change the maps. The notices must not lose packages unnoticed.
  if (!files.some((file) => file.startsWith(inRoot('node_modules'))))
    throw new Error(`The source maps in ${folder} name no package.`);
  return files;
}
