import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { examine } from '@/lib/server/doctor/examine';
import { readConfig } from '@/lib/server/settings/config';
import { handback } from '@/test/support/cli';
import { freePort } from '@/test/support/services';
import { startWorld } from '@/test/support/world';

const failed = (checks) => checks.filter(({ status }) => status === 'fail').map(({ id }) => id);

test('doctor names what is missing, and passes once the records that it prints are published', async () => {
  const world = await startWorld({
    env: { HANDBACK_BOUNCE_LISTEN: `lmtp://127.0.0.1:${await freePort()}` },
  });
  const { status, stdout } = await handback(['doctor'], world.env);
  expect([status, stdout.match(/^FAIL \S+/gm)]).toEqual([
    1,
    ['FAIL spf', 'FAIL dkim', 'FAIL dmarc', 'FAIL bounces'],
  ]);

  const { zone } = world.dns;
  zone['relay.example'] = { TXT: ['v=spf1 ip4:192.0.2.1 -all'] };
  for (const [, name, type, value] of stdout.matchAll(/^(\S+)\. IN (\w+) (.*)$/gm)) {
    const [preference, exchange] = value.split(' ');
    const text = value.replace(/^"|" "|"$/g, '').replace('RELAY-SPF-DOMAIN', 'relay.example');
    zone[name] = {
      ...zone[name],
      [type]: [type === 'MX' ? { preference: Number(preference), exchange } : text],
    };
  }
  expect(await handback(['doctor', '--json'], world.env)).toMatchObject({
    status: 0,
    json: { healthy: true, records: [] },
  });
  expect([world.mails, readdirSync(join(world.dataDir, 'blobs'))]).toEqual([[], []]);

  const broken = async (env = {}) => failed(await examine(readConfig({ ...world.env, ...env })));
  for (const record of [
    'v=spf1 +all',
    'v=spf1 include:handback.example -all',
    'v=spf1 ipv4:192.0.2.1 -all',
    'not SPF',
  ]) {
    zone['relay.example'].TXT = [record];
    expect(await broken(), record).toEqual(['spf']);
  }
  zone['handback1._domainkey.handback.example'].TXT[0] += 'x';
  zone['_dmarc.handback.example'] = 'SERVFAIL';
  world.calendar.down = true;
  writeFileSync(join(world.dataDir, 'other.sqlite'), 'x'.repeat(5000));
  const env = {
    SMTP_URL: `smtp://127.0.0.1:${await freePort()}`,
    DATABASE_URL: `file:${join(world.dataDir, 'other.sqlite')}`,
  };
  expect(await broken(env)).toEqual(['smtp', 'spf', 'dkim', 'dmarc', 'calendar', 'database']);
  expect(
    (await handback(['doctor'], { ...world.env, HANDBACK_MAIL_DELIVERY: 'pigeon' })).status,
  ).toBe(2);
});
