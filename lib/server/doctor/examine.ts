import { existsSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { randomBytes, sameBytes, toHex } from '@/lib/core/bytes';
import { hostOf } from '@/lib/core/request/answerer';
import { cleanLine } from '@/lib/core/text/line';
import { toInstant } from '@/lib/core/time';
import { stampDigest } from '@/lib/core/timestamp/calendar';
import { requestToken } from '@/lib/core/timestamp/rfc3161';
import { hasKeys, loadKeys } from '../keys/load-keys';
import { handOver } from '../mail/smtp';
import { openBlobs, openDatabase, reasonOf } from '../open-storage';
import type { Config } from '../settings/config';
import type { Relay } from '../settings/mail';
import { inspectSqlite } from '../store/inspect-sqlite';
import { storeOn } from '../store/queries';
import { sql } from '../store/sql';
import type { ClockRow } from '../store/store';
import { followsOn } from '../system/clock-watch';
import { NO_DNS, systemDns } from '../system/dns';
import { type CheckResult, type Diagnosis, fail, pass, runCheck, unconfirmed } from './diagnosis';
import { checkBounces, checkDkim, checkDmarc, checkSpf } from './dns-checks';
import { checkSite } from './site-checks';

interface Stored {
  readonly fingerprint?: string;
  readonly clock?: ClockRow;
}

/**
 * Runs the checks of `handback doctor`. It is safe while the instance is running: it sends no mail
 * and runs no migration. If the instance has never started, it creates the instance keys.
 */
export async function examine(config: Config): Promise<Diagnosis[]> {
  let stored: Stored = {};
  const database = await runCheck('database', async () => {
    const { verdict, ...found } = await checkDatabase(config);
    stored = found;
    return verdict;
  });
  const { fingerprint: known, clock } = stored;
  const dns = config.practice ? NO_DNS : systemDns(config.dnsServers);
  const local = [
    database,
    await runCheck('storage', () =>
      checkStorage(config).catch((error: unknown) =>
        fail(`The blobs cannot be stored (${reasonOf(error)}).`),
      ),
    ),
    // The clock is not checked in try-out mode, where the user skips days on purpose.
    ...(clock && !config.practice ? [{ id: 'clock', ...checkClock(clock) }] : []),
    await runCheck('site', () => checkSite(dns, config.origin, known)),
  ];
  const { relay, mailFrom, bounces, calendars, timestampAuthority } = config;
  if (!relay)
    return [
      ...local,
      { id: 'mode', ...unconfirmed('Try-out mode has no mail, DNS or calendar to check.') },
    ];

  const senders = new Set([hostOf(mailFrom), bounces?.domain ?? hostOf(mailFrom)]);
  const mayMakeKeys = database.status !== 'fail' || hasKeys(config);
  return Promise.all([
    runCheck('smtp', () => checkRelay(relay, mailFrom)),
    ...Array.from(senders, (domain) => runCheck('spf', () => checkSpf(dns, domain, config))),
    runCheck('dkim', async () =>
      mayMakeKeys
        ? checkDkim(dns, (await loadKeys(config, known)).dkim.dns)
        : fail(`${config.keysFile} is missing.`),
    ),
    runCheck('dmarc', () => checkDmarc(dns, config)),
    runCheck('bounces', () => checkBounces(dns, config)),
    ...calendars.map((url) =>
      runCheck('calendar', () =>
        stamps(url, (digest) => stampDigest(digest, { urls: [url], fetch })),
      ),
    ),
    ...(timestampAuthority
      ? [
          runCheck('timestamp-authority', () =>
            stamps(timestampAuthority, (digest) => requestToken(timestampAuthority, digest, fetch)),
          ),
        ]
      : []),
  ]).then((remote) => [...remote, ...local]);
}

async function checkDatabase(config: Config): Promise<Stored & { verdict: CheckResult }> {
  const unused = { verdict: unconfirmed('There is none yet. The first start makes it.') };
  if (config.database.kind === 'sqlite') {
    const { file } = config.database;
    if (!existsSync(file)) return unused;
    const { fault, ...stored } = inspectSqlite(file);
    return {
      verdict: fault ? fail(`${file} is damaged: ${fault}`) : pass(`${file} is sound.`),
      ...stored,
    };
  }
  const database = await openDatabase(config, { skipMigrations: true });
  try {
    const has = async (table: string): Promise<boolean> =>
      (await database.rows(sql`select 1 where to_regclass(${table}) is not null`)).length > 0;
    if (!(await has('instance'))) return unused;
    const store = storeOn(database);
    return {
      verdict: pass('PostgreSQL answers.'),
      fingerprint: await store.instanceFingerprint(),
      clock: (await has('clock')) ? await store.clock() : undefined,
    };
  } catch (error) {
    return { verdict: fail(`PostgreSQL cannot be used (${reasonOf(error)}).`) };
  } finally {
    await database.close();
  }
}

function checkClock(row: ClockRow): CheckResult {
  const now = new Date();
  const readings = `It is ${toInstant(now)} here, and the instance last trusted its clock at ${toInstant(row.trustedAt)}.`;
  const advice = 'Put the clock right or, if it is right, run: handback clock confirm';
  if (row.leaptAt) return fail(`${readings} Deleting is paused. ${advice}`);
  return followsOn(row, now)
    ? pass('It follows on from the instance’s last reading.')
    : unconfirmed(`${readings} After a start, deleting would pause. ${advice}`);
}

async function checkRelay(relay: Relay, mailFrom: string): Promise<CheckResult> {
  const { outcome, peer, reply, transcript } = await handOver({ ...relay, name: hostOf(mailFrom) });
  const place = `${relay.host}:${relay.port}`;
  if (outcome !== 'accepted')
    return fail(
      reply === 'EAUTH'
        ? `${place} refuses the login.`
        : `${place} cannot be used (${cleanLine(reply)}).`,
    );
  const reports = transcript.some((line) => /^S: 250[ -]DSN\b/i.test(line));
  return pass(
    `${place} answers ${peer.tls ? `over ${peer.tls.protocol}` : 'with no TLS'}${relay.login ? ', and takes the login' : ''}. It offers ${reports ? '' : 'no '}delivery reports.`,
  );
}

const stamps = (url: string, stamp: (digest: string) => Promise<unknown>): Promise<CheckResult> =>
  stamp(toHex(randomBytes(32))).then(
    () => pass(`${url} stamped a random hash.`),
    () => fail(`${url} gave no stamp.`),
  );

async function checkStorage(config: Config): Promise<CheckResult> {
  const [blobs, place] = [openBlobs(config), config.bucket?.url ?? config.dataDir];
  const [key, probe] = [`doctor-${toHex(randomBytes(8))}`, randomBytes(4096)];
  await blobs.put(key, Readable.from([probe]));
  const back = await blobs
    .get(key)
    .then((blob) => buffer(Readable.from(blob?.content as Iterable<Uint8Array>)))
    .finally(() => blobs.remove(key));
  if (!sameBytes(back, probe)) return fail(`${place} gave back other bytes than were written.`);
  const room = await blobs.room();
  const detail = `${place} can be written and read${room < Infinity ? `, and has ${(room / 1e9).toFixed(1)} GB free` : ''}`;
  return room < config.limits.deliveryBytes
    ? unconfirmed(`${detail}: less than HANDBACK_MAX_DELIVERY_BYTES.`)
    : pass(`${detail}.`);
}
