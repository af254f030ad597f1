import { setTimeout } from 'node:timers/promises';

/**
 * @typedef {typeof import('./server-code')} ServerCode
 * @typedef {Awaited<ReturnType<ServerCode['openInstance']>>} Instance
 * @typedef {import('node:http').RequestListener} RequestListener
 */

/** How long a reload waits for running calls and jobs, in milliseconds. */
const PATIENCE = 2000;

/** @param {Promise<unknown>} work */
const briefly = (work) => Promise.race([work, setTimeout(PATIENCE)]);

/** Keeps one instance open, and replaces it whenever there is new code. */
export class ReloadingInstance {
  /** @type {{ code: ServerCode, instance: Instance } | undefined} */
  #running;
  /** Requests wait for this, so that none meets an instance that is being replaced. */
  #replaced = Promise.resolve();
  /** @type {Set<Promise<unknown>>} */
  #calls = new Set();
  /**
   * The practice mailbox is only in memory, so its mails are passed from one instance to the next.
   * @type {NonNullable<Parameters<ServerCode['openInstance']>[1]>['mails']}
   */
  #mails = [];
  #settings;

  /** @param {Record<string, string | undefined>} settings */
  constructor(settings) {
    this.#settings = settings;
  }

  /**
   * Opens an instance of the new code. If that fails, it goes back to the earlier code and throws.
   * @param {ServerCode} code
   */
  async load(code) {
    const earlier = this.#running;
    // A job may call the practice calendar on this server, so jobs end while it still answers.
    if (earlier) await briefly(earlier.instance.jobs.stop());
    const replacing = this.close()
      .then(() => this.#open(code))
      .catch(async (/** @type {unknown} */ error) => {
        if (earlier) await this.#open(earlier.code);
        throw error;
      });
    this.#replaced = replacing.catch(() => undefined);
    await replacing;
  }

  /** @param {ServerCode} code */
  async #open(code) {
    const config = code.readConfig(this.#settings);
    const instance = await code.openInstance(config, { mails: this.#mails });
    code.setCurrentInstance(instance);
    instance.jobs.start();
    this.#running = { code, instance };
  }

  /**
   * Answers a request as `handback serve` does.
   * @param {Parameters<RequestListener>[0]} incoming
   * @param {Parameters<RequestListener>[1]} outgoing
   * @param {RequestListener} next
   */
  async answer(incoming, outgoing, next) {
    await this.#replaced;
    if (!this.#running) {
      outgoing.writeHead(503).end('Handback could not be loaded. The terminal says why.');
      return;
    }
    if (!outgoing.closed) {
      const call = new Promise((resolve) => outgoing.once('close', resolve));
      this.#calls.add(call);
      void call.then(() => this.#calls.delete(call));
    }
    this.#running.code.beforeNext(this.#running.instance, new Map(), next)(incoming, outgoing);
  }

  async close() {
    const instance = this.#running?.instance;
    if (!instance) return;
    this.#running = undefined;
    await briefly(Promise.all(this.#calls));
    await briefly(instance.close());
  }
}
