import { existsSync, readFileSync, rmSync } from 'node:fs';
import { installBrowser } from './browser.js';
import { buildCli, buildPages, inRoot, install, run } from './steps.js';

install();
await installBrowser();
await buildCli();
await buildPages();

rmSync(inRoot('test-results'), { recursive: true, force: true });
const succeeded = [
  run(process.execPath, 'node_modules/vitest/vitest.mjs', 'run'),
  run(process.execPath, 'node_modules/@playwright/test/cli.js', 'test'),
].every(Boolean);

/** @param {string} name @returns {unknown} */
function report(name) {
  const path = inRoot('test-results', name);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};
}

const unit = /** @type {Partial<Record<string, number>>} */ (report('unit.json'));
const { stats: e2e = {} } = /** @type {{ stats?: Partial<Record<string, number>> }} */ (
  report('e2e.json')
);
const passed = (unit.numPassedTests ?? 0) + (e2e.expected ?? 0);
const failed = (unit.numFailedTests ?? 0) + (e2e.unexpected ?? 0);
const skipped = (unit.numPendingTests ?? 0) + (e2e.skipped ?? 0);
console.log(`${passed} passed, ${failed} failed, ${skipped} skipped`);
if (!succeeded && failed === 0) console.log('A test run broke off: see above.');
process.exitCode = succeeded ? 0 : 1;
