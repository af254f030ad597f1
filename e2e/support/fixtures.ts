import { test as base, expect } from '@playwright/test';
import { stateOf } from './page-state';
import { startServer } from './server';

export { expect };

export const test = base.extend({
  mode: ['production', { option: true }],
  settings: [{}, { option: true }],
  clock: [undefined, { option: true }],

  /**
   * Holds a server for the worker's next test. Starting a server takes longer than most tests do,
   * so one with the default settings is emptied and reused.
   */
  spare: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const spare = [];
      await use(spare);
      await spare.pop()?.close();
    },
    { scope: 'worker' },
  ],

  server: async ({ mode, settings, clock, spare }, use, info) => {
    const isUsual = mode === 'production' && !clock && Object.keys(settings).length === 0;
    const server = (isUsual && spare.pop()) || (await startServer(mode, settings, clock));
    await use(server);
    if (isUsual && info.errors.length === 0 && (await server.reset())) spare.push(server);
    else await server.close();
  },

  /**
   * Opens a browser context that shares nothing with the others. Every test fails on an uncaught
   * error, on a violation of the content security policy, and on a request to another origin.
   */
  device: async ({ browser, server }, use, info) => {
    const faults = [];
    const contexts = [];
    await use(async ({ passkeys, ...options } = {}) => {
      const context = await browser.newContext({
        baseURL: server.url,
        timezoneId: 'Europe/Berlin',
        ...options,
      });
      contexts.push(context);
      context.on('weberror', (error) => faults.push(error.error().stack));
      context.on(
        'console',
        (message) =>
          /Content.Security.Policy|MISSING_MESSAGE|FORMATTING_ERROR/i.test(message.text()) &&
          faults.push(message.text()),
      );
      context.on(
        'request',
        (request) =>
          !/^(blob:|data:|file:|https?:\/\/(localhost|127\.0\.0\.1):)/.test(request.url()) &&
          faults.push(request.url()),
      );
      const page = await context.newPage();
      page.devtools = await context.newCDPSession(page);
      await page.devtools.send('WebAuthn.enable');
      if (passkeys) {
        const { authenticatorId } = await page.devtools.send('WebAuthn.addVirtualAuthenticator', {
          options: {
            protocol: 'ctap2',
            ctap2Version: 'ctap2_1',
            transport: 'internal',
            hasResidentKey: true,
            hasUserVerification: true,
            isUserVerified: true,
            hasPrf: passkeys === 'prf',
          },
        });
        page.authenticatorId = authenticatorId;
      }
      return page;
    });
    if (info.errors.length > 0) {
      const states = await Promise.all(contexts.flatMap((context) => context.pages()).map(stateOf));
      console.error([`When “${info.title}” failed:`, ...states].join('\n- '));
    }
    for (const context of contexts) await context.close();
    expect(faults).toEqual([]);
  },
});
