import { ensure } from '@/lib/core/errors';
import { DAY, HOUR } from '@/lib/core/time';
import type { Context } from '../context';
import { fetchDirectory, readPublicRecords } from './public-records';

const PERIOD = 7 * DAY;
const RETRY = 6 * HOUR;

/**
 * Imports the public records again if the last import is a week old. Returns the milliseconds until
 * it should next run.
 */
export async function refreshDirectory(
  { config, directory, fetch, now, log }: Context,
  signal: AbortSignal,
): Promise<number> {
  if (!config.directoryUrl) return Infinity;
  try {
    // A damaged file is replaced like a missing one.
    const kept = await directory.readPart('datenanfragen').catch(() => undefined);
    const left = Date.parse(kept?.imported ?? '') + PERIOD - now().getTime();
    // An import dated over a day in the future was made under a wrong clock, and counts as stale.
    if (left > 0 && left <= PERIOD + DAY) return left;

    const archive = await fetchDirectory(fetch, config.directoryUrl, signal);
    const { recordFiles } = await import('./read-tarball');
    const { companies } = readPublicRecords(await recordFiles(archive));
    // This runs unattended, so reject a download that has lost more than half of the records.
    ensure(companies.length * 2 >= (kept?.companies.length ?? 0), 'directory-shrunk');
    await directory.writePart('datenanfragen', companies, now());
    log.info({}, 'The company directory was refreshed');
    return PERIOD;
  } catch (error) {
    if (!signal.aborted)
      log.warn({ error }, 'The company directory could not be refreshed, and stays as it was');
    return RETRY;
  }
}
