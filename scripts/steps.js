// The steps that make a checkout ready to run. Each step does nothing when its result is current.
// This file runs before any package is installed, so it loads the bundlers only when it needs them.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { fail, inRoot, readJson, run } from './checkout.js';

/** A change to any of these makes the build stale. */
const SOURCES = [
  'app',
  'cli',
  'components',
  'lib',
  'messages',
  'next.config.ts',
  'package-lock.json',
  'proxy.ts',
  'scripts',
];

/** @param {string} lockfile */
const packagesIn = (lockfile) =>
  /** @type {{ packages?: Record<string, { version?: string, optional?: boolean }> }} */ (
    readJson(lockfile)
  ).packages ?? {};

export function install() {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  if (major * 100 + minor < 2019)
    fail(`Handback needs Node 20.19 or later, and this is ${process.version}.`);

  const present = packagesIn('node_modules/.package-lock.json');
  const current = Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional }]) =>
      path === '' || optional === true || present[path]?.version === version,
  );
  if (current) return;
  console.error(
    'Installing packages. SQLite may have to be compiled, which takes about two minutes.',
  );
  // The first three overrule settings that this call can inherit from the npm command around it.
  const flags = ['--include=dev', '--no-dry-run', '--no-global', '--no-audit', '--no-fund'];
  if (!run('npm', 'ci', ...flags)) {
    fail(
      'The packages could not be installed. Compiling SQLite takes python3, make and a C++ compiler.',
    );
  }
}

function sourceHash() {
  const hash = createHash('sha256');
  /** @param {string} path */
  const add = (path) => {
    if (statSync(inRoot(path)).isDirectory()) {
      for (const name of readdirSync(inRoot(path)).sort()) add(`${path}/${name}`);
    } else if (!path.includes('.test.')) {
      hash.update(`${path}\0`).update(readFileSync(inRoot(path)));
    }
  };
  SOURCES.forEach(add);
  return hash.digest('hex');
}

/**
 * Empties a folder and builds it again, unless it was built from the present sources.
 * @param {string} folder
 * @param {() => Promise<void>} build
 */
async function unlessCurrent(folder, build) {
  const record = inRoot(folder, 'source-hash');
  const hash = sourceHash();
  if (existsSync(record) && readFileSync(record, 'utf8') === hash) return;
  rmSync(inRoot(folder), { recursive: true, force: true });
  await build();
  writeFileSync(record, hash);
}

export const buildCli = () =>
  unlessCurrent('dist', async () => (await import('./bundle/commands.js')).bundleCommands());

export const buildPages = () =>
  unlessCurrent('.next/standalone', async () => (await import('./bundle/pages.js')).bundlePages());
