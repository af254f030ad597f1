import type { ElementHandle, Page } from 'puppeteer-core';

export interface Hands {
  readonly control: (label: string) => Promise<ElementHandle<HTMLInputElement>>;
  readonly see: (text: string) => Promise<unknown>;
  readonly press: (text: string) => Promise<void>;
  readonly type: (label: string, text: string) => Promise<void>;
  readonly textOf: (selector: string) => Promise<string>;
}

/**
 * Returns user actions for a page that Puppeteer drives. Each finds its element by the start of the
 * element's text.
 */
export function hands(page: Page): Hands {
  const find = (selector: string, text: string): Promise<ElementHandle> =>
    page
      .waitForFunction(
        (among, start) =>
          [...document.querySelectorAll(among)].find(
            (element) => element.checkVisibility() && element.textContent.trim().startsWith(start),
          ),
        { polling: 100, timeout: 60_000 },
        selector,
        text,
      )
      .catch((cause: unknown) => {
        throw new Error(`“${text}” did not appear`, { cause });
      }) as Promise<ElementHandle>;
  const control: Hands['control'] = async (label) =>
    (await (await find('label', label)).getProperty('control')) as ElementHandle<HTMLInputElement>;
  return {
    control,
    see: (text) => find('p, h1, h2, strong', text),
    press: async (text) => (await find('button:not([aria-disabled]), a, summary', text)).click(),
    type: async (label, text) => (await control(label)).type(text),
    textOf: async (selector) =>
      (await find(selector, '')).evaluate(({ textContent }) => textContent),
  };
}
