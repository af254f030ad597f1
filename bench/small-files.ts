import { execFile, execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { packagePath } from '@/lib/server/package-path';
import { median, seconds, writeNoise } from './measure';
import { openCase } from './site';

const [FILES, FILE_BYTES, IN_A_FOLDER] = [100_000, 5000, 1000];

/**
 * Compares many small files with one large file. It times whole commands from start to exit:
 * `respond` including its receipt, and `fetch` including its flush to the disk.
 */
export async function smallFiles(origin: string, scratch: string): Promise<Record<string, number>> {
  const [one, many, backup] = [
    join(scratch, 'one'),
    join(scratch, 'many'),
    join(scratch, 'backup'),
  ];
  writeNoise(one, FILES * FILE_BYTES);
  const all = readFileSync(one);
  for (let i = 0; i < FILES; i++) {
    const folder = join(many, String(Math.floor(i / IN_A_FOLDER)));
    if (i % IN_A_FOLDER === 0) mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${i}.json`), all.subarray(i * FILE_BYTES, (i + 1) * FILE_BYTES));
  }

  const through = async (path: string): Promise<{ respond: number; fetch: number }> => {
    const { own, link, incoming, ticket, recoveryCode } = await openCase(origin);
    const env = {
      NODE_ENV: 'production' as const,
      PATH: process.env.PATH,
      HANDBACK_TOKEN: (await incoming.delegate(ticket)).token,
      HANDBACK_RECOVERY_CODE: recoveryCode,
      HANDBACK_STATE_DIR: join(scratch, 'state'),
    };
    const handback = (...args: string[]): Promise<number> => {
      execFileSync('sync');
      return seconds(() =>
        promisify(execFile)(process.execPath, [packagePath('dist/main.js'), ...args], { env }),
      );
    };
    const respond = await handback('respond', link, path, '--receipts', backup);
    const fetch = await handback('fetch', origin, '--to', backup);
    await own.delete();
    rmSync(backup, { recursive: true });
    return { respond, fetch };
  };

  const rounds = [];
  for (let round = 0; round < 3; round++)
    rounds.push([await through(one), await through(many)] as const);
  for (const path of [one, many]) rmSync(path, { recursive: true });
  return {
    smallFilesVsOne: median(rounds.map(([a, b]) => (b.respond + b.fetch) / (a.respond + a.fetch))),
    smallFilesRespondVsOne: median(rounds.map(([a, b]) => b.respond / a.respond)),
    smallFilesFetchVsOne: median(rounds.map(([a, b]) => b.fetch / a.fetch)),
    smallFilesRespondSeconds: median(rounds.map(([, b]) => b.respond)),
    smallFilesFetchSeconds: median(rounds.map(([, b]) => b.fetch)),
  };
}
