import { readdirSync, readFileSync } from 'node:fs';

/** Peak memory use, in megabytes. */
export interface Peaks {
  browser: number;
  server: number;
}

/**
 * Returns a reader for the fields of a process's status. They are all 0 if the process has ended.
 */
function status(pid: number | string): (field: string) => number {
  let text = '';
  try {
    text = readFileSync(`/proc/${pid}/status`, 'utf8');
  } catch {
    // The process has ended, and uses no memory.
  }
  return (field) => Number(new RegExp(`^${field}:\\s*(\\d+)`, 'm').exec(text)?.[1] ?? 0);
}

/**
 * Sums the memory of this process's descendants, other than the server. Mapped files are left out,
 * because every process that maps one would count it again.
 */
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

/** Runs `work` and returns the peak memory use, sampled five times a second. */
export async function peaksDuring(server: number, work: () => Promise<void>): Promise<Peaks> {
  const peaks = { browser: 0, server: 0 };
  const timer = setInterval(() => {
    peaks.browser = Math.max(peaks.browser, browserKibibytes(server) * 1.024e-3);
    peaks.server = Math.max(peaks.server, status(server)('VmRSS') * 1.024e-3);
  }, 200);
  await work().finally(() => clearInterval(timer));
  return peaks;
}
