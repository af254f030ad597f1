import { closeSync, openSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import type { Browser, Page } from 'puppeteer-core';
import { utf8 } from '@/lib/core/bytes';
import { inRounds, seconds } from './measure';
import { peaksDuring } from './memory';
import type { Running } from './site';

const HEADER = 'time,place,amount,note\n';

const row = (i: number): string =>
  `${new Date(1.6e12 + i * 9000).toISOString()},"Köln, stop ${i % 997}",${(i % 9973) / 100},ride ${i} of many\n`;

function writeCsv(path: string, bytes: number): string {
  const file = openSync(path, 'w');
  for (let size = writeSync(file, HEADER), i = 0; size < bytes; i += 1000)
    size += writeSync(file, Array.from({ length: 1000 }, (_, k) => row(i + k)).join(''));
  closeSync(file);
  return path;
}

function writeZip(path: string, count: number): string {
  const files = Array.from(
    { length: count },
    (_, i) => [`ride-${i}.csv`, utf8(HEADER + row(i))] as const,
  );
  writeFileSync(path, zipSync(Object.fromEntries(files)));
  return path;
}

export async function viewer(
  browser: Browser,
  site: Running,
  scratch: string,
): Promise<Record<string, number>> {
  /** Opens the file on a fresh page, and returns the seconds until the selector `shown` matches. */
  const open = async (
    path: string,
    shown: string,
    after?: (page: Page) => Promise<void>,
  ): Promise<number> => {
    const page = await browser.newPage();
    await page.goto(`${site.origin}/open`);
    const input = await page.waitForSelector('input[type=file]');
    const time = await seconds(async () => {
      await input?.uploadFile(path);
      await page.waitForSelector(shown, { timeout: 600_000 });
    });
    await after?.(page);
    await page.close();
    return time;
  };

  const compare = async (kind: string, small: string, large: string, shown: string) => {
    const { time, ratio } = await inRounds(5, {
      small: () => open(small, shown),
      large: () => open(large, shown),
    });
    const whole = async (path: string) => {
      let [taken, stall] = [0, 0];
      const peaks = await peaksDuring(site.pid, async () => {
        await open(path, shown, async (page) => {
          taken = await seconds(async () => (stall = await page.evaluate(longestStall)));
        });
      });
      return { peak: peaks.browser, taken, stall };
    };
    const [less, more] = [await whole(small), await whole(large)];
    for (const path of [small, large]) rmSync(path);
    return {
      [`${kind}FirstScreen`]: ratio('large', 'small'),
      [`${kind}FirstScreenMs`]: time('large') * 1000,
      [`${kind}MemoryGrowth`]: more.peak / less.peak,
      [`${kind}PeakMB`]: more.peak,
      [`${kind}ReadSeconds`]: more.taken,
      [`${kind}StallMs`]: more.stall,
    };
  };
  const at = (name: string): string => join(scratch, name);
  return {
    ...(await compare(
      'csv',
      writeCsv(at('small.csv'), 5e6),
      writeCsv(at('large.csv'), 500e6),
      '.lines td',
    )),
    ...(await compare(
      'zip',
      writeZip(at('small.zip'), 500),
      writeZip(at('large.zip'), 50_000),
      '.tree .tree button',
    )),
  };
}

/**
 * Runs in the page until every file has been read. Returns the longest wait for a frame during that
 * time, in milliseconds.
 */
async function longestStall(): Promise<number> {
  let [last, longest] = [performance.now(), 0];
  while (!document.querySelector('.summary [role=status]')) {
    await new Promise(requestAnimationFrame);
    [last, longest] = [performance.now(), Math.max(longest, performance.now() - last)];
  }
  return longest;
}
