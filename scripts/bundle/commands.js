import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { inRoot, readJson } from '../checkout.js';
import { filesInMetafile } from '../notices/bundled-files.js';
import { NOTICES_FILE, noticesFor } from '../notices/notices.js';
import { FOR_NODE } from './for-node.js';

/** The bundled CommonJS libraries call `require`, which an ES module does not have. */
const REQUIRE = `import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);`;

/** Builds `dist`: the commands, and all of the server but its pages. */
export async function bundleCommands() {
  const { dependencies } = /** @type {{ dependencies: Record<string, string> }} */ (
    readJson('package.json')
  );
  const { metafile } = await build({
    ...FOR_NODE,
    entryPoints: ['cli/main.ts'],
    outdir: 'dist',
    // Unbundled, the libraries are thousands of modules, and Node would take over a second to find
    // and link them at every command.
    packages: 'bundle',
    // Only the `dependencies` are installed with the package, so everything else is bundled. A
    // library belongs there if it loads files of its own at run time. OpenPGP.js is there because
    // its licence requires that users can replace it.
    external: Object.keys(dependencies),
    banner: { js: REQUIRE },
    metafile: true,
  });
  writeFileSync(
    inRoot('dist', NOTICES_FILE),
    noticesFor('Handback’s commands and server', filesInMetafile(metafile)),
  );
}
