#!/usr/bin/env node
// The `handback` command. In a checkout, it first installs and builds whatever is missing or stale.
import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { buildCli, buildPages, inRoot, install } from './steps.js';

if (existsSync(inRoot('cli'))) {
  install();
  await buildCli();
  if (process.argv[2] === 'serve') await buildPages();
}
await import(pathToFileURL(inRoot('dist/main.js')).href);
