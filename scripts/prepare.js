// npm runs this before it packs, and when it installs from git. A package must come with its build.
import { existsSync } from 'node:fs';
import { fail, inRoot } from './checkout.js';
import { buildCli, buildPages, install } from './steps.js';

const { npm_command: command, npm_config_global, npm_config_install_links } = process.env;
const isGlobal = npm_config_global === 'true';
/** npm sets this variable while it prepares its temporary clone of a git address. */
const isFromGit = process.env._PACOTE_NO_PREPARE_ !== undefined;

// `npm ci` only sets up a checkout, whose commands build what they need.
if (command !== 'ci' && existsSync(inRoot('cli'))) {
  // Without that option, npm links the global package to the clone, and then deletes the clone.
  if (isGlobal && isFromGit && npm_config_install_links !== 'true')
    fail('To install Handback globally from git, add --install-links to the command.');
  // `npm install` has just installed the build tools, unless it was a global install.
  if (command !== 'install' || isGlobal) install();
  await buildCli();
  await buildPages();
}
