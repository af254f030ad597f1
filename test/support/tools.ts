import { deepStrictEqual } from 'node:assert';
import { execFileSync, spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

/**
 * Prefers the system's Python to the first on the PATH, as Debian's modules are installed for it.
 */
export const PYTHON = existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3';

/**
 * Whether any of the tools is missing, for use with `skipIf`. A tool is a program, or a Python
 * module written as `python3-name`. If HANDBACK_TEST_ALL_TOOLS is set, as in CI, a missing tool
 * throws instead, so that no test is skipped.
 */
export function lacks(...tools) {
  const missing = tools.filter((tool) =>
    tool.startsWith('python3-')
      ? spawnSync(PYTHON, ['-c', `import ${tool.slice(8)}`]).status !== 0
      : spawnSync(tool, ['-v']).error,
  );
  if (missing.length > 0 && process.env.HANDBACK_TEST_ALL_TOOLS)
    throw new Error(`Not installed: ${missing}`);
  if (missing.length > 0) console.warn(`Skipping a test that needs ${missing}`);
  return missing.length > 0;
}

/**
 * Returns the path of a folder of third-party test files, or undefined if this machine lacks it.
 */
export function publicData(name) {
  const folder = resolve(process.env.HANDBACK_TEST_DATA ?? '../shared/data', name);
  if (existsSync(folder)) return folder;
  console.warn(`Skipping the tests on public ${name}: set HANDBACK_TEST_DATA to run them`);
  return undefined;
}

export const tempFolder = () => mkdtempSync(join(tmpdir(), 'handback-test-'));

/**
 * Runs a program in a fresh folder that holds `files`, and returns its output. Throws unless it
 * exits with 0.
 */
export function runOn(files, command, ...args) {
  const cwd = tempFolder();
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
    return execFileSync(command, args, {
      cwd,
      encoding: 'utf8',
      stdio: 'pipe',
      maxBuffer: 2 ** 28,
    });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export const pdfText = (pdf) =>
  runOn({ 'a.pdf': pdf }, 'pdftotext', 'a.pdf', '-').replace(/\s+/g, ' ');

/** Every file below a folder, by its relative path. */
export const filesIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name))
      .map((path) => [path.slice(folder.length + 1), readFileSync(path)]),
  );

export function writeFolder(root, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}

/**
 * Asserts that a saved delivery's `datapackage.json` states its files' sizes correctly, and returns
 * the files without that descriptor.
 */
export function described({ 'datapackage.json': descriptor, ...files }) {
  const { resources } = JSON.parse(descriptor);
  deepStrictEqual(
    resources.map(({ path }) => files[path]?.length),
    resources.map(({ bytes }) => bytes),
  );
  return files;
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}
