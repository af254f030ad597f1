import { readdirSync, readFileSync } from 'node:fs';

/** In megabytes. */
export interface Peaks {
  browser: number;
  server: number;
}

/** A process may end between two looks. */
function status(pid: number | string): (field: string) => number {
  let text = '';
  try {
    text = readFileSync(`/proc/${pid}/status`, 'utf8');
  } catch {
    // It holds nothing any more.
  }
  return (field) => Number(new RegExp(`^${field}:\\s*(\\d+)`, 'm').exec(text)?.[1] ?? 0);
}

/** This process's descendants other than the server. Mapped files are left out: each would count them again. */
function browserKibibytes(server: number): number {
  const all = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map(status);
  const below = (parent: number): number =>
    all
      .filter((field) => field('PPid') === parent && field('Pid') !== server)
      .reduce((sum, field) => sum + field('RssAnon') + field('RssShmem') + below(field('Pid')), 0);
  return below(process.pid);
}

/** Looks five times a second. */
export async function peaksDuring(server: number, work: () => Promise<void>): Promise<Peaks> {
  const peaks = { browser: 0, server: 0 };
  const timer = setInterval(() => {
    peaks.browser = Math.max(peaks.browser, browserKibibytes(server) * 1.024e-3);
    peaks.server = Math.max(peaks.server, status(server)('VmRSS') * 1.024e-3);
  }, 200);
  await work().finally(() => clearInterval(timer));
  return peaks;
}
