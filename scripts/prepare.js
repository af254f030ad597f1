// npm runs this before it packs, and when it installs from git. A package must come with its build.
import { existsSync } from 'node:fs';
import { inRoot } from './checkout.js';
import { buildCli, buildPages, install } from './steps.js';

// `npm ci` only sets up a checkout, whose commands build what they need.
if (process.env.npm_command !== 'ci' && existsSync(inRoot('cli'))) {
  // `npm install` has just installed the build tools, unless it was a global install.
  if (process.env.npm_command !== 'install' || process.env.npm_config_global === 'true') install();
  await buildCli();
  await buildPages();
}
