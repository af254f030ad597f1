import { setTimeout as after } from 'node:timers/promises';

const TIMEOUT = 5000;

const unlessSilent = (work) => Promise.race([work, after(TIMEOUT, undefined, { ref: false })]);

async function probe(page) {
  const text = await unlessSilent(
    page.evaluate(() => (document.querySelector('main') ?? document.body).innerText),
  );
  if (text === undefined) return 'does not answer: its thread is busy or blocked.';
  const draws = await unlessSilent(page.evaluate(() => new Promise(requestAnimationFrame)));
  const state = draws === undefined ? 'answers, but the browser draws no frame of it' : 'is alive';
  return `${state}. It shows: ${text.replace(/\s*\n\s*/g, ' | ').slice(0, 3000)}`;
}

/**
 * Describes what a page is doing, for the log of a failed test, which may be all that is kept of a
 * run. A click's timeout looks the same whether a script is busy, the browser has stopped drawing,
 * or the wrong view is shown. This tells those apart.
 */
export const stateOf = async (page) =>
  `${page.url()} ${await probe(page).catch(({ message }) => `cannot be asked: ${message}`)}`;
