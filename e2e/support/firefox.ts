import { existsSync, mkdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import puppeteer from 'puppeteer-core';

/**
 * Starts Debian's Firefox, driven by Puppeteer over WebDriver BiDi. Playwright can drive only its
 * own build of Firefox.
 */
export function startFirefox(downloads) {
  mkdirSync(downloads, { recursive: true });
  return puppeteer.launch({
    browser: 'firefox',
    executablePath: process.env.PATH.split(delimiter)
      .map((folder) => join(folder, 'firefox-esr'))
      .find(existsSync),
    timeout: 90_000,
    extraPrefsFirefox: {
      // Turn DNS off. Firefox resolves localhost without it.
      'network.dns.disabled': true,
      'browser.download.folderList': 2,
      'browser.download.dir': downloads,
      'browser.download.alwaysOpenPanel': false,
      // Fewer processes start sooner.
      'fission.autostart': false,
      'dom.ipc.processPrelaunch.enabled': false,
    },
  });
}
