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
  // The page is the same one, so only the rules that go by colour and layout can find anything new.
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
 * Checks what the page shows now, light and wide, then dark and 360 px: no WCAG 2.2 AA fault that
 * axe can find, and no sideways scrolling. `HANDBACK_SCREENSHOTS=folder` also saves both pictures.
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
