import { pathToFileURL } from 'node:url';
import { installBrowser } from './browser.js';
import { FOR_NODE } from './bundle/for-node.js';
import { inRoot, ROOT } from './checkout.js';
import { buildCli, buildPages, install } from './steps.js';

install();
await installBrowser();
await buildCli();
await buildPages();

const { build } = await import('esbuild');
await build({
  ...FOR_NODE,
  entryPoints: ['bench/main.ts', 'bench/bare-server.ts'],
  outdir: 'dist/bench',
});
await build({
  absWorkingDir: ROOT,
  entryPoints: ['bench/page/*.ts', 'lib/browser/cipher-worker.ts'],
  entryNames: '[name]',
  outdir: 'dist/bench/page',
  bundle: true,
  format: 'esm',
});
await import(pathToFileURL(inRoot('dist/bench/main.js')).href);
