import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { gzipSync } from 'node:zlib';
import { handback } from '@/test/support/cli';
import { freePort, serveHttp } from '@/test/support/services';
import { tempFolder } from '@/test/support/tools';
import { heading, REQUEST } from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';
import { seedRequest } from './support/seed';
import { spawnServer } from './support/server';

test('every page has a strict policy with a nonce of its own', async ({ server }) => {
  const nonces = new Set();
  const paths = [
    '/',
    '/request',
    '/cases',
    '/verify',
    '/privacy',
    '/r/0123456789abcdefghjk',
    '/no-such-page',
  ];
  for (const path of paths) {
    const response = await fetch(server.url + path);
    const policy = response.headers.get('Content-Security-Policy');
    const [, nonce] = /script-src 'nonce-([^']+)' 'strict-dynamic';/.exec(policy);
    nonces.add(nonce);
    expect(policy).toContain("default-src 'none'");
    expect(policy).not.toContain('unsafe');
    expect(response.headers.get('Referrer-Policy')).toBe('no-referrer');
    expect(response.headers.get('Set-Cookie')).toBeNull();
    const scripts = (await response.text()).match(/<script[^>]*>/g);
    expect(scripts.filter((script) => !script.includes(`nonce="${nonce}"`))).toEqual([]);
  }
  expect(nonces.size).toBe(paths.length);
});

test('production has the machine routes, and no try-out route', async ({ server }) => {
  const status = async (path) => (await fetch(server.url + path)).status;
  for (const path of ['/mailbox', '/practice/mail', '/practice/clock', '/practice/calendar/digest'])
    expect(await status(path), path).toBe(404);
  for (const path of ['/healthz', '/.well-known/handback.json', '/api/v1/openapi.json'])
    expect(await status(path), path).toBe(200);
});

test.describe(() => {
  test.use({ settings: { HANDBACK_KEEP_DELIVERIES_DAYS: 45 } });

  test('both notices say who operates the site, where, and how long it keeps what', async ({
    device,
  }) => {
    const page = await device();
    for (const path of ['privacy', 'privacy/companies']) {
      await page.goto(`/${path}`);
      for (const text of ['1 Example Street, Vienna', 'In Austria', '45 days, encrypted'])
        await expect(page.getByText(text)).toBeVisible();
      await expect(heading(page, 'What the server cannot see')).toBeVisible();
      await look(page, path.replace('/', '-'));
    }
  });
});

test('a case outlives a killed server', async ({ server, device }) => {
  const page = await device();
  const { link } = await seedRequest(server);
  await server.stop('SIGKILL');
  await server.start();
  await page.goto(link);
  await expect(heading(page, REQUEST.name)).toBeVisible();
});

test('wrong settings stop the start, and are named', async () => {
  const folder = tempFolder();
  const server = spawnServer({
    PORT: await freePort(),
    HANDBACK_DATA_DIR: folder,
    HANDBACK_URL: 'https://handback.example',
  });
  expect((await server.exited)[0]).toBe(2);
  expect(server.output).toMatch(/SMTP_URL must be set[^]*HANDBACK_OPERATOR_NAME must be set/);
  rmSync(folder, { recursive: true });
});

test('on SIGTERM, a call that is under way is answered, and no new one is taken', async ({
  server,
}) => {
  const call = request(`${server.url}/api/v1/mailbox/codes`, {
    method: 'POST',
    family: 4,
    headers: { 'Content-Type': 'application/json', Expect: '100-continue' },
  });
  await once(call, 'continue');
  const exited = server.stop();
  await expect(() => expect(fetch(`${server.url}/readyz`)).rejects.toThrow()).toPass();
  const [response] = await once(call.end(JSON.stringify({ address: REQUEST.email })), 'response');
  expect([response.resume().statusCode, await exited]).toEqual([200, [0, null]]);
  await server.mail(REQUEST.email, /code/);
});

test('doctor loads the site as a browser does, and names a proxy that compresses twice', async ({
  server,
}) => {
  const siteCheck = async (origin) => {
    const { json } = await handback(['doctor', '--json'], { ...server.env, HANDBACK_URL: origin });
    return json.checks.find(({ id }) => id === 'site');
  };
  expect(await siteCheck(server.url)).toMatchObject({ status: 'pass' });

  const proxy = await serveHttp(async ({ url, headers }) => {
    const response = await fetch(server.url + new URL(url).pathname);
    const body = Buffer.from(await response.arrayBuffer());
    const kept = [...response.headers].filter(([name]) => /^content-(type|security)/.test(name));
    if (!headers.get('Accept-Encoding').includes('br'))
      return new Response(body, { headers: kept });
    return new Response(gzipSync(gzipSync(body)), {
      headers: [...kept, ['Content-Encoding', 'gzip']],
    });
  });
  const faulty = await siteCheck(proxy.url.replace('127.0.0.1', 'localhost'));
  proxy.close();
  expect(faulty).toMatchObject({
    status: 'fail',
    detail: expect.stringContaining('compressed twice'),
  });
});

test('a download comes with its length, by which a long list of files is refused', async ({
  server,
}) => {
  const { own, deliver } = await seedRequest(server);
  await deliver('a.csv', 'n\n1\n');
  const { chain } = await own.record(await own.vault.api.call('describeInstance', {}));
  const event = chain.events.at(-1);
  const response = await fetch(
    `${server.url}/api/v1/cases/${own.entry.id}/deliveries/${event.facts.delivery}/manifest`,
    {
      headers: { Authorization: `Bearer ${own.owner.token}` },
    },
  );
  expect(Number(response.headers.get('Content-Length'))).toBe(
    (await response.arrayBuffer()).byteLength,
  );
  await expect(own.manifestPart(event, 100)).rejects.toMatchObject({ code: 'list-large' });
});

test('scripts and fonts arrive whole and compressed once, and a font is not sent twice', async ({
  server,
}) => {
  const [, script] = /src="(\/_next\/static\/[^"?]+\.js)/.exec(
    await (await fetch(server.url)).text(),
  );
  const font = `/fonts/${readdirSync('.next/standalone/public/fonts').find((name) => name.endsWith('.ttf'))}`;
  for (const [path, file] of [
    [script, script.replace('/_next', '.next')],
    [font, `.next/standalone/public${font}`],
  ]) {
    const response = await fetch(server.url + path);
    expect(response.headers.get('Content-Encoding')).toBe('gzip');
    expect(Buffer.from(await response.arrayBuffer()).equals(readFileSync(file))).toBe(true);
  }
  const tag = (await fetch(server.url + font)).headers.get('ETag');
  expect((await fetch(server.url + font, { headers: { 'If-None-Match': tag } })).status).toBe(304);
});
