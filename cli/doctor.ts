import { zoneLine } from '@/lib/server/doctor/diagnosis';
import { examine } from '@/lib/server/doctor/examine';
import { readConfig } from '@/lib/server/settings/config';
import { SetupError } from '@/lib/server/settings/reader';
import { UsageError } from './failure';

const MARKS = { pass: 'ok  ', fail: 'FAIL', unconfirmed: 'note' };

export async function doctor({ json }: { json?: boolean }): Promise<void> {
  const checks = await (async () => examine(readConfig(process.env)))().catch((error: unknown) => {
    throw error instanceof SetupError ? new UsageError(error.message) : error;
  });
  const records = checks.flatMap(({ add }) => add ?? []);
  const healthy = checks.every(({ status }) => status !== 'fail');
  process.exitCode = healthy ? 0 : 1;
  if (json) {
    console.log(JSON.stringify({ healthy, checks, records }));
    return;
  }
  for (const { id, status, detail } of checks)
    console.log(`${MARKS[status]} ${id.padEnd(9)} ${detail}`);
  if (records.length > 0)
    console.log(`\nAdd these DNS records:\n${records.map(zoneLine).join('\n')}`);
}
