import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { context } from 'esbuild';
import { FOR_NODE } from '../bundle/for-node.js';
import { inRoot } from '../checkout.js';

const ENTRY = 'scripts/dev/server-code.ts';

/**
 * Bundles the server's code now, and again after each edit. esbuild prints any error itself.
 * @param {(url: string) => Promise<void>} onBundle gets the address of each bundle that differs from
 *   the one before. The next bundle is not made until it has finished.
 * @returns {Promise<() => Promise<void>>} a function that stops watching
 */
export async function watchServerCode(onBundle) {
  // A production build empties `dist` and `.next`, so these bundles are kept elsewhere.
  mkdirSync(inRoot('node_modules/.cache'), { recursive: true });
  const outdir = mkdtempSync(inRoot('node_modules/.cache/handback-dev-'));
  process.once('exit', () => rmSync(outdir, { recursive: true, force: true }));

  let previous = '';
  /** @param {import('esbuild').BuildResult} result */
  async function afterBuild({ errors, metafile }) {
    const outputs = Object.entries(metafile?.outputs ?? {});
    const [file] = outputs.find(([, { entryPoint }]) => entryPoint === ENTRY) ?? [];
    if (errors.length > 0 || !file) {
      console.error('The server’s code has an error. It will be loaded once that is fixed.');
      previous = '';
    } else if (file !== previous) {
      previous = file;
      await onBundle(pathToFileURL(inRoot(file)).href);
    }
  }

  const bundler = await context({
    ...FOR_NODE,
    entryPoints: [ENTRY],
    outdir,
    // Node loads each address only once, so changed code needs a new file name.
    entryNames: '[name]-[hash]',
    sourcemap: true,
    sourcesContent: false,
    metafile: true,
    logLevel: 'warning',
    plugins: [{ name: 'reload', setup: (build) => build.onEnd(afterBuild) }],
  });
  await bundler.watch();
  return () => bundler.dispose();
}
