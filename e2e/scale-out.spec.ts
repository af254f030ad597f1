import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { IncomingRequest } from '@/lib/client/company/incoming-request';
import { Vault } from '@/lib/client/person/vault/vault';
import { Api } from '@/lib/client/transport/api';
import { secretFromLink } from '@/lib/core/keys/link';
import { readRecoveryCode } from '@/lib/core/keys/recovery-code';
import { recoverySecret } from '@/lib/core/vault/slot';
import { newKeys, writeKeyFile } from '@/lib/server/keys/key-file';
import { startPostgres, startS3 } from '@/test/support/servers';
import { codeIn, freePort } from '@/test/support/services';
import { lacks } from '@/test/support/tools';
import { deliver, downloadBy, openAsOfficer, REQUEST, sendRequest } from './support/actions';
import { expect, test as base } from './support/fixtures';
import { startProxy } from './support/proxy';
import { startServer } from './support/server';

/**
 * `server` is the first of two instances that share nothing on disk. Its URL is that of the proxy
 * in front of both.
 */
const test = base.extend({
  async server({ mode }, use) {
    const [postgres, s3, port] = await Promise.all([startPostgres(), startS3(), freePort()]);
    const settings = {
      HANDBACK_URL: `http://localhost:${port}`,
      HANDBACK_KEYS: Buffer.from(writeKeyFile(newKeys(false))).toString(),
      DATABASE_URL: await postgres.database(),
      S3_URL: await s3.bucket(),
    };
    const first = await startServer(mode, settings);
    const { SMTP_URL, OTS_CALENDARS } = first.env;
    const both = [first, await startServer(mode, { ...settings, SMTP_URL, OTS_CALENDARS })];
    const proxy = await startProxy(
      port,
      both.map(({ env }) => env.PORT),
    );
    await use({ ...first, url: settings.HANDBACK_URL, both, proxy });
    for (const part of [proxy, ...both, postgres, s3]) await part.close();
  },
});

test.skip(lacks('initdb', 'minio'));

test('two instances on PostgreSQL and S3 pass the round trip, with one killed midway', async ({
  server,
  device,
}) => {
  const { proxy, both } = server;
  const [person, officer] = [await device({ passkeys: 'prf' }), await device()];
  const { link, recoveryCode } = await sendRequest(person, server);
  await openAsOfficer(officer, server, link);
  const api = new Api(server.url);
  const eight = (work) => Promise.all(Array.from({ length: 8 }, (_, i) => work(i)));

  await test.step('answers at the same moment keep one chain', async () => {
    const incoming = await IncomingRequest.open(
      api,
      /\/r\/(\w+)/.exec(link)[1],
      secretFromLink(link),
    );
    await incoming.sendCode();
    const { ticket } = await incoming.confirm(
      codeIn((await server.mail(REQUEST.companyEmail, /^Code/)).text),
    );
    const prepared = await eight((i) => incoming.prepareAnswer('acknowledged', `Note ${i}`));
    const given = await Promise.all(prepared.map((answer) => answer(ticket)));
    expect(given.map(({ seq }) => seq).sort()).toEqual([2, 3, 4, 5, 6, 7, 8, 9]);
    expect((await incoming.refresh()).chain.events).toHaveLength(10);
  });

  await test.step('vault writes at the same moment lose nothing', async () => {
    const unlock = () => Vault.unlock(api, recoverySecret(readRecoveryCode(recoveryCode)));
    const devices = await eight(unlock);
    await eight((i) => devices[i].update((document) => void (document[`device ${i}`] = true)));
    expect(
      Object.keys((await unlock()).document).filter((key) => key.startsWith('device')),
    ).toHaveLength(8);
  });

  await test.step('a limit is held in common', async () => {
    const send = () => api.call('sendMailboxCode', { body: { address: 'max@person.example' } });
    expect(
      (
        await eight(() =>
          send().then(
            () => 'sent',
            ({ code }) => code,
          ),
        )
      ).filter((one) => one === 'sent'),
    ).toHaveLength(5);
  });
  expect(proxy.served.size).toBe(2);

  let killed;
  proxy.onCall = (call, port) => {
    if (/^PUT .*segments\/1$/.test(call))
      killed ??= both.find(({ env }) => env.PORT === port).stop('SIGKILL');
  };
  const content = randomBytes(20_000_000);
  await deliver(officer, { 'export.bin': content });
  expect(await killed).toEqual([null, 'SIGKILL']);
  await server.mail(REQUEST.email, /Your data has arrived/);
  expect((await downloadBy(person, 'Save export.bin')).bytes.equals(content)).toBe(true);

  expect(
    (await server.mails()).filter(({ subject }) => /portability request/.test(subject)),
  ).toHaveLength(1);
  expect(both.flatMap(({ dataDir }) => readdirSync(dataDir))).toEqual([]);
});
