import { existsSync, readFileSync, rmSync } from 'node:fs';
import { installBrowser } from './browser.js';
import { inRoot, run } from './checkout.js';
import { buildCli, buildPages, install } from './steps.js';

/** @typedef {Partial<Record<string, number>>} Counts */
/** @typedef {{ succeeded: boolean, passed?: number, failed?: number, skipped?: number }} Outcome */

/** @param {string} name @returns {unknown} */
function report(name) {
  const path = inRoot('test-results', name);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};
}

/** @returns {Outcome} */
function unitTests() {
  const succeeded = run(process.execPath, 'node_modules/vitest/vitest.mjs', 'run');
  const counts = /** @type {Counts} */ (report('unit.json'));
  return {
    succeeded,
    passed: counts.numPassedTests,
    failed: counts.numFailedTests,
    skipped: counts.numPendingTests,
  };
}

/** @returns {Outcome} */
function browserTests() {
  const succeeded = run(process.execPath, 'node_modules/@playwright/test/cli.js', 'test');
  const { stats = {} } = /** @type {{ stats?: Counts }} */ (report('e2e.json'));
  return { succeeded, passed: stats.expected, failed: stats.unexpected, skipped: stats.skipped };
}

install();
await installBrowser();
await buildCli();
await buildPages();

rmSync(inRoot('test-results'), { recursive: true, force: true });
const outcomes = [unitTests(), browserTests()];

/** @param {'passed' | 'failed' | 'skipped'} kind */
const total = (kind) => outcomes.reduce((sum, outcome) => sum + (outcome[kind] ?? 0), 0);
const succeeded = outcomes.every((outcome) => outcome.succeeded);
console.log(`${total('passed')} passed, ${total('failed')} failed, ${total('skipped')} skipped`);
if (!succeeded && total('failed') === 0) console.log('A test run broke off: see above.');
process.exitCode = succeeded ? 0 : 1;
