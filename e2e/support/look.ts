import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from '@playwright/test';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

const VIEWS = {
  wide: {
    colorScheme: 'light',
    width: 1200,
    runOnly: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'],
  },
  // The markup is the same in both views, so this one runs only the colour and layout rules.
  narrow: {
    colorScheme: 'dark',
    width: 360,
    runOnly: [
      'color-contrast',
      'link-in-text-block',
      'target-size',
      'scrollable-region-focusable',
      'avoid-inline-spacing',
    ],
  },
};

/**
 * Checks the page as it is now in two views: dark at 360 px, then light and wide. Neither may
 * scroll sideways, or have a WCAG 2.2 AA fault that axe can find. `HANDBACK_SCREENSHOTS=folder`
 * also saves a screenshot of each.
 */
export async function look(page, name) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(AXE);
  for (const [view, { colorScheme, width, runOnly }] of Object.entries(VIEWS).reverse()) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    const folder = process.env.HANDBACK_SCREENSHOTS;
    if (folder)
      await page.screenshot({
        path: `${folder}/${name}-${view}.png`,
        fullPage: true,
        caret: 'initial',
      });
    const faults = await page.evaluate(async (runOnly) => {
      const { violations } = await axe.run({
        runOnly,
        preload: false,
        resultTypes: ['violations'],
      });
      const overflow =
        document.documentElement.scrollWidth > innerWidth ? ['scrolls sideways'] : [];
      return [...overflow, ...violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)];
    }, runOnly);
    expect(faults, `${name}, ${view}`).toEqual([]);
  }
}
