import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { randomBytes, sameBytes, toHex } from '@/lib/core/bytes';
import { hostOf } from '@/lib/core/request/answerer';
import { cleanLine } from '@/lib/core/text/line';
import { stampDigest } from '@/lib/core/timestamp/calendar';
import { requestToken } from '@/lib/core/timestamp/rfc3161';
import { diskBlobs } from '../blobs';
import type { Config } from '../config';
import { systemDns } from '../dns';
import { loadKeys } from '../instance-keys';
import { handOver, type Relay } from '../mail/smtp';
import { inspectSqlite } from '../store/inspect-sqlite';
import { checkBounces, checkDkim, checkDmarc, checkSpf } from './dns-checks';
import { fail, type Finding, finding, pass, unconfirmed, type Verdict } from './finding';

/** Safe beside a running instance: it sends no mail, and migrates nothing. Before a first start, it makes the keys. */
export async function examine(config: Config): Promise<Finding[]> {
  let known: string | undefined;
  const database = await finding('database', () => {
    if (!existsSync(config.databaseFile))
      return Promise.resolve(unconfirmed('There is none yet. The first start makes it.'));
    const { fault, fingerprint } = inspectSqlite(config.databaseFile);
    known = fingerprint;
    return Promise.resolve(
      fault
        ? fail(`${config.databaseFile} is damaged: ${fault}`)
        : pass(`${config.databaseFile} is sound.`),
    );
  });
  const local = [database, await finding('storage', () => checkStorage(config))];
  const { relay, mailFrom, bounces, calendars, timestampAuthority } = config;
  if (!relay)
    return [
      ...local,
      { id: 'mode', ...unconfirmed('Try-out mode has no mail, DNS or calendar to check.') },
    ];

  const dns = systemDns(config.dnsServers);
  const senders = new Set([hostOf(mailFrom), bounces?.domain ?? hostOf(mailFrom)]);
  const mayMakeKeys = database.status !== 'fail' || existsSync(config.keysFile);
  return Promise.all([
    finding('smtp', () => checkRelay(relay, mailFrom)),
    ...Array.from(senders, (domain) => finding('spf', () => checkSpf(dns, domain, config))),
    finding('dkim', async () =>
      mayMakeKeys
        ? checkDkim(dns, (await loadKeys(config, known)).dkim.dns)
        : fail(`${config.keysFile} is missing.`),
    ),
    finding('dmarc', () => checkDmarc(dns, config)),
    finding('bounces', () => checkBounces(dns, config)),
    ...calendars.map((url) =>
      finding('calendar', () =>
        stamps(url, (digest) => stampDigest(digest, { urls: [url], fetch })),
      ),
    ),
    ...(timestampAuthority
      ? [
          finding('timestamp-authority', () =>
            stamps(timestampAuthority, (digest) => requestToken(timestampAuthority, digest, fetch)),
          ),
        ]
      : []),
  ]).then((remote) => [...remote, ...local]);
}

async function checkRelay(relay: Relay, mailFrom: string): Promise<Verdict> {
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

const stamps = (url: string, stamp: (digest: string) => Promise<unknown>): Promise<Verdict> =>
  stamp(toHex(randomBytes(32))).then(
    () => pass(`${url} stamped a random hash.`),
    () => fail(`${url} gave no stamp.`),
  );

async function checkStorage({ dataDir, limits }: Config): Promise<Verdict> {
  const blobs = diskBlobs(join(dataDir, 'blobs'));
  const [key, probe] = [`doctor-${toHex(randomBytes(8))}`, randomBytes(4096)];
  await blobs.put(key, Readable.from([probe]));
  const back = await blobs
    .get(key)
    .then((blob) => buffer(Readable.from(blob?.content as Iterable<Uint8Array>)))
    .finally(() => blobs.remove(key));
  if (!sameBytes(back, probe)) return fail(`${dataDir} gave back other bytes than were written.`);
  const room = await blobs.room();
  const detail = `${dataDir} can be written and read, and has ${(room / 1e9).toFixed(1)} GB free`;
  return room < limits.deliveryBytes
    ? unconfirmed(`${detail}: less than HANDBACK_MAX_DELIVERY_BYTES.`)
    : pass(`${detail}.`);
}
