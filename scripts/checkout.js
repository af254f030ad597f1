// Helpers for the scripts that work on a checkout. They run before any package is installed, so
// this file imports only from Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** @param {string[]} names */
export const inRoot = (...names) => join(ROOT, ...names);

/**
 * Runs a command in the checkout. Its output goes to stderr, so that stdout holds only the JSON
 * when a `handback` command is run with `--json`.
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

/**
 * @param {string} path absolute, or relative to the checkout
 * @returns {unknown} the file's content, or an empty object if there is no such file
 */
export function readJson(path) {
  const file = resolve(ROOT, path);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
}
