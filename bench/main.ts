// The method is in docs/performance.md.
import { mkdtempSync, rmSync, statfsSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import puppeteer, { type Browser } from 'puppeteer-core';
import { BROWSER_ARGS, findBrowser } from '@/scripts/browser.js';
import { caseCost } from './case-cost';
import { directory } from './directory';
import { ingest } from './ingest';
import { load } from './load';
import { MIB, say, writeNoise } from './measure';
import { pipelines } from './pipelines';
import { scale } from './scale';
import { type Running, startSite } from './site';
import { smallFiles } from './small-files';
import { trip } from './trip';
import { viewer } from './viewer';

type Figures = Record<string, number>;

interface Setting {
  readonly browser: Browser;
  readonly site: Running;
  readonly input: string;
  readonly scratch: string;
}

const DISK_BYTES = 12e9;

// Memory is measured first, before the other parts have left garbage in the server or the browser.
const PARTS: Record<string, (setting: Setting) => Promise<Figures>> = {
  async memory({ browser, site, scratch }) {
    const small = await trip(browser, site, scratch, 512 * MIB);
    const large = await trip(browser, site, scratch, 5120 * MIB);
    const growth = { browser: large.browser / small.browser, server: large.server / small.server };
    return {
      memoryGrowth: Math.max(growth.browser, growth.server),
      browserMemoryGrowth: growth.browser,
      serverMemoryGrowth: growth.server,
      browserPeakMB: large.browser,
      serverPeakMB: large.server,
      tripUpMiBs: large.upMiBs,
      tripDownMiBs: large.downMiBs,
    };
  },
  pipelines: ({ browser, input }) => pipelines(browser, input),
  ingest: ({ site, input, scratch }) => ingest(site.origin, input, scratch),
  files: ({ site, scratch }) => smallFiles(site.origin, scratch),
  viewer: ({ browser, site, scratch }) => viewer(browser, site, scratch),
  load: ({ site }) => load(site.origin),
  cost: ({ scratch }) => caseCost(scratch),
  scale: ({ scratch }) => scale(scratch, postgres),
  directory({ browser }) {
    if (archive) return directory(browser, archive);
    say('Skipped: name an archive of datenanfragen/data with --directory.');
    return Promise.resolve({});
  },
};

const {
  json,
  directory: archive,
  postgres,
  only = Object.keys(PARTS),
} = new Command('npm run bench --')
  .option('--json', 'print one JSON object')
  .option('--directory <file>', 'the archive of companies to search')
  .option('--postgres <urls...>', 'two empty databases on this machine, for the part `scale`')
  .addOption(
    new Option('--only <parts...>', 'measure no more than these').choices(Object.keys(PARTS)),
  )
  .parse()
  .opts<{ json?: boolean; directory?: string; postgres?: string[]; only?: string[] }>();

const { bavail, bsize } = statfsSync(tmpdir());
if (
  ['memory', 'cost', 'scale'].some((part) => only.includes(part)) &&
  (process.platform !== 'linux' || bavail * bsize < DISK_BYTES)
) {
  say(
    `The parts memory, cost and scale take Linux, and ${DISK_BYTES / 1e9} GB in TMPDIR. Choose other parts with --only.`,
  );
  process.exit(2);
}

const scratch = mkdtempSync(join(tmpdir(), 'handback-bench-'));
const figures: Figures = {};
const closing: (() => unknown)[] = [];
process.once('SIGINT', () => process.exit(130));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
try {
  const input = join(scratch, 'input.bin');
  writeNoise(input, 256 * MIB);
  const site = await startSite(join(scratch, 'data'));
  closing.unshift(() => site.stop());
  const executablePath = await findBrowser();
  const browser = await puppeteer.launch({
    executablePath,
    headless: executablePath?.includes('headless') ? 'shell' : true,
    // Use a profile on the disk, because a private window would keep the saved file in memory.
    userDataDir: join(scratch, 'profile'),
    // With network events on, every uploaded byte is also reported to this process, and uploads run
    // at a tenth of the speed.
    networkEnabled: false,
    protocolTimeout: 0,
    args: [...BROWSER_ARGS, ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])],
  });
  closing.unshift(() => browser.close());

  for (const [name, measure] of Object.entries(PARTS)) {
    if (!only.includes(name)) continue;
    say(`Measuring ${name}…`);
    for (const [key, value] of Object.entries(await measure({ browser, site, input, scratch })))
      figures[key] = Number(value.toPrecision(3));
  }
  const machine = `${cpus().length} × ${cpus()[0]?.model ?? ''}, Node ${process.versions.node}, ${await browser.version()}`;
  if (json) console.log(JSON.stringify({ ...figures, machine }));
  else
    for (const [key, value] of Object.entries({ ...figures, machine }))
      console.log(key.padEnd(26), value);
} finally {
  for (const close of closing) await close();
}
