// What a checkout needs before it can run. Each step does nothing when its result is current.
// This file runs before any package is installed, so it imports only from Node.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** @param {string[]} names */
export const inRoot = (...names) => join(ROOT, ...names);

process.env.NEXT_TELEMETRY_DISABLED = '1';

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

/**
 * Output goes to stderr, so that a command's `--json` stays clean.
 * @param {string} command
 * @param {string[]} args
 * @returns {boolean} whether it succeeded
 */
export function run(command, ...args) {
  const shell = process.platform === 'win32' && command === 'npm';
  return spawnSync(command, args, { cwd: ROOT, shell, stdio: ['ignore', 2, 2] }).status === 0;
}

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(message);
  process.exit(2);
}

/** @param {string} path @returns {unknown} */
const readJson = (path) =>
  existsSync(inRoot(path)) ? JSON.parse(readFileSync(inRoot(path), 'utf8')) : {};

/** @param {string} path */
const packagesIn = (path) =>
  /** @type {{ packages?: Record<string, { version?: string, optional?: boolean }> }} */ (
    readJson(path)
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
  if (!run('npm', 'ci', '--include=dev', '--no-dry-run', '--no-audit', '--no-fund')) {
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
 * @param {string} folder
 * @param {() => void | Promise<void>} build
 */
async function unlessCurrent(folder, build) {
  const record = inRoot(folder, 'source-hash');
  const hash = sourceHash();
  if (existsSync(record) && readFileSync(record, 'utf8') === hash) return;
  rmSync(inRoot(folder), { recursive: true, force: true });
  await build();
  writeFileSync(record, hash);
}

/** @type {import('esbuild').BuildOptions} */
export const FOR_NODE = {
  absWorkingDir: ROOT,
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
};

/** These load files of their own at run time, and OpenPGP.js must stay replaceable under its licence. */
const UNBUNDLED = ['better-sqlite3', 'oidc-provider', 'openpgp', 'pg', 'pino'];

/** For the CommonJS libraries in an ES module. */
const REQUIRE = `import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);`;

export const buildCli = () =>
  unlessCurrent('dist', async () => {
    const { build } = await import('esbuild');
    await build({
      ...FOR_NODE,
      entryPoints: ['cli/main.ts'],
      outdir: 'dist',
      // Node takes over a second to find and link the libraries' thousands of modules, at every command.
      packages: 'bundle',
      external: UNBUNDLED,
      banner: { js: REQUIRE },
    });
  });

export const buildPages = () =>
  unlessCurrent('.next/standalone', async () => {
    console.error('Building the pages. This takes about a minute.');
    const { status, output } = spawnSync(
      process.execPath,
      ['node_modules/next/dist/bin/next', 'build'],
      { cwd: ROOT, encoding: 'utf8', maxBuffer: Infinity },
    );
    // Its report is of use only when it fails.
    if (status !== 0) fail(`${output.join('')}\nThe build failed.`);
    // No picture is optimised, and without these the build runs on any system.
    for (const name of ['sharp', '@img'])
      rmSync(inRoot('.next/standalone/node_modules', name), { recursive: true, force: true });
    cpSync(inRoot('.next/static'), inRoot('.next/standalone/.next/static'), { recursive: true });
    const { offlineVerifier } = await import('./offline-verifier.js');
    mkdirSync(inRoot('.next/standalone/public/offline'), { recursive: true });
    writeFileSync(
      inRoot('.next/standalone/public/offline/handback-verifier.html'),
      await offlineVerifier(ROOT),
    );
    const fonts = /** @type {Record<string, string>} */ (readJson('lib/core/pdf/font-files.json'));
    for (const [name, file] of Object.entries(fonts)) {
      cpSync(inRoot('node_modules', file), inRoot('.next/standalone/public/fonts', `${name}.ttf`));
    }
  });
