import { setTimeout as after } from 'node:timers/promises';

const PATIENCE = 5000;

const inTime = (work) =>
  Promise.race([work.catch(() => undefined), after(PATIENCE, undefined, { ref: false })]);

/**
 * What a page is doing, for the log of a failed test, which may be all that is kept of a run.
 * A click times out in the same way on a busy script, a browser that stopped drawing, and a wrong view.
 */
export async function stateOf(page) {
  const text = await inTime(
    page.evaluate(() => (document.querySelector('main') ?? document.body).innerText),
  );
  if (text === undefined) return `${page.url()} does not answer: its thread is busy or blocked.`;
  const draws = await inTime(page.evaluate(() => new Promise(requestAnimationFrame)));
  const state = draws === undefined ? 'answers, but the browser draws no frame of it' : 'is alive';
  return `${page.url()} ${state}. It shows: ${text.replace(/\s*\n\s*/g, ' | ').slice(0, 3000)}`;
}
