import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Upload } from '@/lib/client/company/upload';
import { randomBytes } from '@/lib/core/bytes';
import { openCase, startSite } from './site';

const [WARMING, CASES] = [5, 40];
/** The unit of CPU time in /proc, which is the same on every Linux. */
const TICKS_A_SECOND = 100;

/**
 * Measures the CPU time and database space of one whole case, on a fresh server: codes, vault,
 * letter, mails, stamps and a small delivery.
 */
export async function caseCost(scratch: string): Promise<Record<string, number>> {
  const dataDir = join(scratch, 'cost');
  const site = await startSite(dataDir);
  const after = async (count: number): Promise<{ seconds: number; bytes: number }> => {
    for (let i = 0; i < count; i++) {
      const { incoming, ticket } = await openCase(site.origin);
      const content = randomBytes(1000);
      await new Upload(incoming, [
        { path: 'a', size: 1000, mediaType: '', read: () => Promise.resolve(content) },
      ]).run(ticket);
    }
    await setTimeout(2000);
    const [user, system] = readFileSync(`/proc/${site.pid}/stat`, 'utf8')
      .replace(/.*\) /, '')
      .split(' ')
      .slice(11);
    return {
      seconds: (Number(user) + Number(system)) / TICKS_A_SECOND,
      bytes: statSync(join(dataDir, 'handback.sqlite')).size,
    };
  };
  try {
    const [start, end] = [await after(WARMING), await after(CASES)];
    return {
      caseCpuSeconds: (end.seconds - start.seconds) / CASES,
      caseDatabaseKB: (end.bytes - start.bytes) / CASES / 1000,
    };
  } finally {
    await site.stop();
  }
}
