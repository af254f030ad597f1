import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fail, run } from './checkout.js';

/** In order of preference. The headless shell is Chromium without its windows, and needs less processor time. */
const NAMES = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
];

/** Only localhost resolves, so neither a page nor the browser can reach outside. */
export const BROWSER_ARGS = [
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
  '--disable-quic',
  '--disable-gpu',
  '--disable-software-rasterizer',
];

/** @returns {Promise<string | undefined>} the Chromium that the tests drive, if there is one */
export async function findBrowser() {
  const { chromium } = await import('@playwright/test');
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  return [process.env.HANDBACK_TEST_BROWSER ?? '', ...onPath, chromium.executablePath()].find(
    (path) => existsSync(path),
  );
}

export async function installBrowser() {
  if (await findBrowser()) return;
  console.error('Installing Chromium for the tests.');
  // Root on Debian gets the system's package. Unlike a download, it brings the libraries it needs.
  const viaApt =
    process.getuid?.() === 0 &&
    run('apt-get', 'update', '-q') &&
    run('apt-get', 'install', '-qy', 'chromium');
  if (!viaApt) run(process.execPath, 'node_modules/@playwright/test/cli.js', 'install', 'chromium');
  if (!(await findBrowser()))
    fail(
      'No browser could be installed. Install Chromium, or set HANDBACK_TEST_BROWSER to its path.',
    );
}
