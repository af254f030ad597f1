import { existsSync, mkdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import puppeteer from 'puppeteer-core';

/** Debian's Firefox over WebDriver BiDi. Playwright drives only a Firefox of its own making. */
export function startFirefox(downloads) {
  mkdirSync(downloads, { recursive: true });
  return puppeteer.launch({
    browser: 'firefox',
    executablePath: process.env.PATH.split(delimiter)
      .map((folder) => join(folder, 'firefox-esr'))
      .find(existsSync),
    timeout: 90_000,
    extraPrefsFirefox: {
      // No name resolves. Firefox knows localhost without asking.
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
