import { execFileSync } from 'node:child_process';
import { createHash, randomInt } from 'node:crypto';
import { join } from 'node:path';
import { API_ROOT } from '@/lib/core/api/endpoints';
import { randomBytes } from '@/lib/core/bytes';
import { tokenHash } from '@/lib/core/keys/token';
import { after, DAY, MINUTE } from '@/lib/core/time';
import { type Instance, openInstance } from '@/lib/server/instance';
import { openDatabase } from '@/lib/server/open-storage';
import { readConfig } from '@/lib/server/settings/config';
import { insert, sql } from '@/lib/server/store/sql';
import { percentile, say, seconds } from './measure';

const SIZES = { few: 10_000, many: 1_000_000 };
const [BATCH, SAMPLES] = [500, 3000];
const TOKEN = 'owner';

const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex');
const idOf = (i: number): string => digestOf(String(i)).slice(0, 20);

/**
 * Opens an instance whose database holds `count` cases, each with a job that is due. The rows have
 * realistic sizes, except for the sealed letter and mails, which neither measured call reads.
 */
async function filled(env: Record<string, string>, count: number): Promise<Instance> {
  const config = readConfig(env);
  const database = await openDatabase(config, { patient: true });
  if (config.database.kind === 'sqlite') await database.rows(sql`pragma cache_size = -2000000`);
  const [now, noise, ownerHash] = [new Date(), randomBytes(2000), tokenHash(TOKEN)];
  const expiresAt = after(now, 1000 * DAY);
  const jws = Array<string>(3).fill('e'.repeat(250)).join('.');

  function* statements(from: number, to: number): Generator<ReturnType<typeof insert>> {
    for (let first = from; first < to; first += BATCH) {
      const ids = Array.from({ length: BATCH }, (_, k) => idOf(first + k));
      const each = <Row>(times: number, row: (caseId: string, n: number) => Row): Row[] =>
        ids.flatMap((caseId) => Array.from({ length: times }, (_, n) => row(caseId, n)));
      const batch = digestOf(`batch ${first}`);
      const sealed = noise.subarray(0, 349);
      yield insert('batches', { id: batch, stamp: noise, expiresAt });
      yield insert(
        'cases',
        ...each(1, (id) => ({
          id,
          accessHash: batch,
          ownerHash,
          publicKey: sealed,
          sealedPerson: sealed,
          sealedAnswerer: sealed,
          expiresAt,
        })),
      );
      yield insert('events', ...each(3, (caseId, seq) => ({ caseId, seq, jws })));
      yield insert(
        'stamps',
        ...each(6, (caseId, n) => ({
          caseId,
          digest: digestOf(caseId + String(n)),
          proof: noise.subarray(0, 200),
          batch,
        })),
      );
      yield insert(
        'deliveries',
        ...each(1, (id) => ({
          id,
          caseId: id,
          bytes: 1,
          segmentBytes: 65_536,
          revision: 2,
          seq: 2,
          expiresAt,
        })),
      );
      yield insert(
        'jobs',
        ...each(1, (id) => ({
          id,
          kind: 'mail',
          caseId: id,
          runAt: after(now, -randomInt(DAY)),
          attempts: 0,
          createdAt: now,
          sealed,
        })),
      );
    }
  }
  for (let from = 0; from < count; from += 100_000) {
    await database.transact(statements(from, Math.min(from + 100_000, count)), true);
    say(`  ${Math.min(from + 100_000, count)} cases`);
  }
  if (config.database.kind === 'postgres') await database.rows(sql`vacuum analyze`);
  await database.close();
  return openInstance(config);
}

/**
 * Measures whether reading a case and claiming a job slow down as the database grows. `databases`
 * are the URLs of two empty PostgreSQL databases. Without them, it uses SQLite.
 */
export async function scale(
  scratch: string,
  databases: readonly string[] = [],
): Promise<Record<string, number>> {
  const sides = [];
  for (const [i, [name, count]] of Object.entries(SIZES).entries()) {
    const instance = await filled(
      { HANDBACK_DATA_DIR: join(scratch, name), DATABASE_URL: databases[i] ?? '' },
      count,
    );
    sides.push({ instance, count, reads: new Array<number>(), claims: new Array<number>() });
  }
  execFileSync('sync');

  // Alternate between the two sizes, so that a slow spell of the machine affects both.
  for (let sample = 0; sample < SAMPLES; sample++)
    for (const { instance, count, reads, claims } of sides) {
      const { config, store, now } = instance.context;
      const call = new Request(`${config.origin}${API_ROOT}/cases/${idOf(randomInt(count))}`, {
        headers: { Authorization: `Bearer ${TOKEN}` },
      });
      reads.push(
        await seconds(async () => {
          const response = await instance.handle(call);
          if (!response.ok) throw new Error(await response.text());
          await response.arrayBuffer();
        }),
      );
      claims.push(
        await seconds(async () => {
          if (!(await store.claimJob('mail', now(), after(now(), 60 * MINUTE))))
            throw new Error('No job was due');
        }),
      );
    }
  for (const { instance } of sides) await instance.close();

  const [few, many] = sides.map(({ reads, claims }) => ({
    read: percentile(reads, 0.95) * 1000,
    claim: percentile(claims, 0.95) * 1000,
  }));
  if (!few || !many) throw new RangeError('Two sizes are measured');
  return {
    readCaseGrowth: many.read / few.read,
    claimJobGrowth: many.claim / few.claim,
    readCaseP95Ms: many.read,
    claimJobP95Ms: many.claim,
  };
}
