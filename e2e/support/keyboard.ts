import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';

const MOST_STOPS = 60;

/**
 * Returns actions that use only the keyboard. Each one asserts that Tab reaches its control, and
 * that the control is then in view with a visible focus outline.
 */
export function keyboardOf(page) {
  async function reach(locator) {
    await locator.waitFor({ state: 'attached' });
    await expect(
      locator.locator('xpath=ancestor-or-self::*[@hidden or @aria-disabled]'),
    ).toHaveCount(0);
    const element = await locator.elementHandle();
    for (let stops = 0; !(await element.evaluate((it) => it === document.activeElement)); stops++) {
      expect(stops, `Tab never reaches ${locator}`).toBeLessThan(MOST_STOPS);
      await page.keyboard.press('Tab');
    }
    const state = await element.evaluate((it) => {
      const shown = it.closest('.button') ?? it;
      const { top, bottom } = shown.getBoundingClientRect();
      return {
        outlined: getComputedStyle(shown).outlineStyle !== 'none',
        inView: bottom > 0 && top < innerHeight,
        sideways: document.documentElement.scrollWidth > innerWidth,
      };
    });
    expect(state, String(locator)).toEqual({ outlined: true, inView: true, sideways: false });
  }
  const field = (label) => page.getByLabel(label).first();
  const press = async (name, role = 'button') => {
    await reach(page.getByRole(role, { name, exact: typeof name === 'string' }).first());
    await page.keyboard.press('Enter');
  };
  return {
    press,
    type: (label, text) =>
      reach(page.getByLabel(label, { exact: true })).then(() => page.keyboard.type(text)),
    tick: (label) => reach(field(label)).then(() => page.keyboard.press('Space')),
    async choose(label, file) {
      // Start listening first, since the browser takes a moment to start reporting file dialogs.
      const chooser = page.waitForEvent('filechooser');
      await reach(field(label));
      await page.keyboard.press('Space');
      await (await chooser).setFiles(file);
    },
    async download(name) {
      const [download] = await Promise.all([page.waitForEvent('download'), press(name)]);
      return readFileSync(await download.path());
    },
  };
}
