import { ROOT } from '../checkout.js';

/**
 * The esbuild options for code that runs in Node. They bundle Handback's own code, and leave the
 * packages to be loaded from node_modules.
 * @satisfies {import('esbuild').BuildOptions}
 */
export const FOR_NODE = /** @type {const} */ ({
  absWorkingDir: ROOT,
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
});
