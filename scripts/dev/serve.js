// The development server. Like `handback serve`, it runs the instance and Next.js in one process.
// Next.js reloads the pages, and esbuild watches the code of the instance.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout } from 'node:timers/promises';
import { fail } from '../checkout.js';
import { startPages } from './pages.js';
import { ReloadingInstance } from './reloading-instance.js';
import { developmentSettings } from './settings.js';
import { watchServerCode } from './watch-server-code.js';

/** @typedef {import('./reloading-instance.js').ServerCode} ServerCode */

/** How long a shutdown may take, in milliseconds. */
const SHUTDOWN_TIME = 5000;

export async function serve() {
  process.setSourceMapsEnabled(true);
  const settings = developmentSettings();
  const instance = new ReloadingInstance(settings);
  /** @type {Awaited<ReturnType<typeof listen>> | undefined} */
  let site;

  const stopWatching = await watchServerCode(async (url) => {
    /** @type {ServerCode | undefined} */
    let code;
    try {
      code = await importServerCode(url);
      const isFirst = !site;
      const config = code.readConfig(settings);
      site ??= await listen(config, instance);
      await instance.load(code);
      console.log(
        isFirst
          ? `Handback is in try-out mode at ${config.origin}, and reloads as you edit. Its mail stays at ${config.origin}/mailbox.`
          : 'Reloaded the server.',
      );
    } catch (error) {
      // No edit can repair a wrong setting.
      if (code && error instanceof code.SetupError) cannotStart(error.message);
      console.error('The server’s code could not be loaded:', error);
    }
  });

  // The handlers stay in place, because npm passes on a Ctrl-C that this process has already had.
  /** @type {Promise<unknown> | undefined} */
  let stopping;
  const stop = () => {
    stopping ??= Promise.race([
      Promise.allSettled([stopWatching(), instance.close(), site?.close()]),
      setTimeout(SHUTDOWN_TIME),
    ]).finally(() => process.exit(0));
  };
  process.on('SIGINT', stop).on('SIGTERM', stop).on('SIGHUP', stop);
}

/** @type {(url: string) => Promise<ServerCode>} */
const importServerCode = (url) => import(url);

/** @param {string} reason */
const cannotStart = (reason) => fail(`Handback cannot start:\n${reason.replace(/^/gm, '  ')}`);

/**
 * @param {{ port: number, bind: string, origin: string }} config
 * @param {ReloadingInstance} instance
 */
async function listen(config, instance) {
  const server = createServer().listen(config.port, config.bind);
  await once(server, 'listening').catch((/** @type {unknown} */ error) => {
    const { code = 'failed' } = /** @type {NodeJS.ErrnoException} */ (error);
    cannotStart(`PORT ${config.port} cannot be opened on ${config.bind} (${code}).`);
  });
  const starting = startPages(server, config);
  server.on('request', (incoming, outgoing) => {
    /** @param {unknown} error */
    const report = (error) => {
      console.error(error);
      outgoing.destroy();
    };
    starting
      .then((pages) =>
        instance.answer(incoming, outgoing, () => {
          pages.answer(incoming, outgoing).catch(report);
        }),
      )
      .catch(report);
  });
  return starting.catch((/** @type {unknown} */ error) => cannotStart(String(error)));
}
