import { existsSync, readFileSync, rmSync } from 'node:fs';
import { installBrowser } from './browser.js';
import { buildCli, buildPages, inRoot, install, run } from './steps.js';

/** Marks the browser tests of side paths, which come last and take under half as long as the rest. */
const SIDE = '@side';
const seconds = Number(process.env.HANDBACK_TEST_SECONDS ?? Infinity);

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

/** @param {string[]} args @returns {Outcome} */
function browserTests(...args) {
  rmSync(inRoot('test-results/e2e.json'), { force: true });
  const succeeded = run(process.execPath, 'node_modules/@playwright/test/cli.js', 'test', ...args);
  const { stats = {} } = /** @type {{ stats?: Counts }} */ (report('e2e.json'));
  return { succeeded, passed: stats.expected, failed: stats.unexpected, skipped: stats.skipped };
}

install();
await installBrowser();
await buildCli();
await buildPages();

rmSync(inRoot('test-results'), { recursive: true, force: true });
const outcomes = [unitTests()];
const start = process.uptime();
outcomes.push(browserTests('--grep-invert', SIDE));
const hasTime = process.uptime() + (process.uptime() - start) / 2 < seconds;
// A list runs nothing, and reports each test as skipped.
outcomes.push(browserTests('--grep', SIDE, hasTime ? '--output=test-results/side' : '--list'));
if (!hasTime)
  console.log(`The ${SIDE} tests did not fit into HANDBACK_TEST_SECONDS, and were skipped.`);

/** @param {'passed' | 'failed' | 'skipped'} kind */
const total = (kind) => outcomes.reduce((sum, outcome) => sum + (outcome[kind] ?? 0), 0);
const succeeded = outcomes.every((outcome) => outcome.succeeded);
console.log(`${total('passed')} passed, ${total('failed')} failed, ${total('skipped')} skipped`);
if (!succeeded && total('failed') === 0) console.log('A test run broke off: see above.');
process.exitCode = succeeded ? 0 : 1;
