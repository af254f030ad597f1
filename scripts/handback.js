#!/usr/bin/env node
// The `handback` command. In a checkout, it first installs and builds whatever is missing or stale.
// An installed package has no `cli` folder, and no script but this one.
import { existsSync } from 'node:fs';

if (existsSync(new URL('../cli', import.meta.url))) {
  const { buildCli, buildPages, install } = await import('./steps.js');
  install();
  await buildCli();
  if (process.argv[2] === 'serve') await buildPages();
}
await import(new URL('../dist/main.js', import.meta.url).href);
