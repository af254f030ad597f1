import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { serveHttp } from '@/test/support/services';
import { deliver, downloadBy, heading, openAsOfficer, sendRequest } from './support/actions';
import { startDevServer } from './support/dev-server';
import { test as base, expect } from './support/fixtures';
import { git } from './support/working-tree';

const COMPONENT = 'components/person/request/practice-start.tsx';
const PROBES = 'lib/server/http/probes.ts';

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async registry({}, use) {
    const calls = [];
    const { url, close } = await serveHttp((request) => {
      calls.push(request.url);
      return new Response(null, { status: 404 });
    });
    await use({ url, calls });
    close();
  },

  async server({ registry }, use, info) {
    // As in a shell that is set up for production.
    const server = await startDevServer({
      NODE_ENV: 'production',
      npm_config_registry: registry.url,
      HANDBACK_URL: 'https://handback.example',
      SMTP_URL: 'smtp://127.0.0.1:1',
    });
    await use(server);
    if (info.errors.length > 0) console.error(server.logs());
    await server.close();
  },
});

/** A page whose workers cannot load encrypts on its own thread, so the round trip alone would not show it. */
function countWorkerReplies() {
  window.workerReplies = 0;
  window.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener('message', () => window.workerReplies++);
    }
  };
}

test('`npm run dev` serves the round trip, and applies each edit while it runs', async ({
  server,
  device,
  registry,
}) => {
  test.setTimeout(600_000);
  await expect.poll(server.logs, { timeout: 120_000 }).toContain(`try-out mode at ${server.url}`);
  expect(server.logs()).toMatch(/ignores .*HANDBACK_URL/);
  expect(existsSync(join(server.dataDir, 'keys.json'))).toBe(true);
  // Next.js compiles a page on its first visit, which on a busy machine outlasts a browser action.
  for (const path of ['/request', '/cases', '/r/unknown', '/mailbox', '/practice/mail'])
    expect((await fetch(server.url + path)).status, path).toBe(200);

  const [person, officer] = [await device({ passkeys: 'prf' }), await device()];
  // Next.js would cut an upload off at 10 MB.
  const file = randomBytes(12_000_000);
  const expectDownload = async () =>
    expect((await downloadBy(person, 'Save a.bin')).bytes.equals(file)).toBe(true);

  await test.step('the round trip', async () => {
    await officer.addInitScript(countWorkerReplies);
    const { link } = await sendRequest(person, server);
    await openAsOfficer(officer, server, link);
    await deliver(officer, { 'a.bin': file });
    expect(await officer.evaluate(() => window.workerReplies)).toBeGreaterThan(0);
    await expectDownload();
    await officer.goto('/mailbox');
    await expect(officer.getByRole('button', { name: /Your data has arrived/ })).toBeVisible();
    const verifier = await fetch(`${server.url}/offline/handback-verifier.html`);
    expect(await verifier.text()).toContain('<title>Handback verifier</title>');
  });

  await test.step('a component, a stylesheet and a text change in the open page', async () => {
    const page = officer;
    await page.goto('/request');
    await page.getByLabel('Company name').fill('Half-typed Ltd');
    await page.evaluate(() => (window.isSameLoad = true));

    server.edit(COMPONENT, "{t('practice')}", 'An edited component');
    await expect(page.getByText('An edited component')).toBeVisible();
    server.edit('app/styles/base.css', 'body {', 'body {\n  tab-size: 13;');
    await expect(page.locator('body')).toHaveCSS('tab-size', '13');
    server.edit('messages/en/request.json', 'Which company has your data?', 'An edited text');
    await expect(heading(page, 'An edited text')).toBeVisible();

    await expect(page.getByLabel('Company name')).toHaveValue('Half-typed Ltd');
    expect(await page.evaluate(() => window.isSameLoad)).toBe(true);
  });

  const health = async () => (await (await fetch(`${server.url}/healthz`)).json()).status;

  await test.step('a server edit reaches the API, and the data and mails stay', async () => {
    const mails = await server.mails();
    server.edit(PROBES, "'ok'", "'edited'");
    await expect.poll(health).toBe('edited');
    expect(await server.mails()).toEqual(mails);
    await expectDownload();
  });

  await test.step('broken code is reported, and the last good code runs until it is fixed', async () => {
    const faults = [
      [PROBES, 'export const', 'export const const', /ERROR[^]*probes\.ts/],
      [PROBES, 'export const', "throw new Error('At import');\nexport const", /Error: At import/],
      [
        'lib/server/instance.ts',
        'const system =',
        "throw new Error('At opening');\nconst system =",
        /Error: At opening/,
      ],
    ];
    let status = 'edited';
    for (const [path, before, after, report] of faults) {
      const undo = server.edit(path, before, after);
      await expect.poll(server.logs).toMatch(report);
      expect(await health()).toBe(status);
      undo();
      server.edit(PROBES, `'${status}'`, `'${status} again'`);
      status += ' again';
      await expect.poll(health).toBe(status);
    }
  });

  await test.step('a broken component is reported, and the page recovers', async () => {
    const undo = server.edit(COMPONENT, 'export function', 'export function function');
    await expect(officer.getByText('Build Error')).toBeVisible();
    undo();
    await expect(officer.getByText('Build Error')).toBeHidden();
    await expect(officer.getByText('An edited component')).toBeVisible();
  });

  await test.step('Ctrl-C leaves no process, and only the edits have changed the tree', async () => {
    for (const page of [person, officer]) await page.close();
    server.pressCtrlC();
    await expect.poll(server.hasProcesses).toBe(false);
    expect(git(server.folder, 'status', '--porcelain').match(/\S+$/gm)).toEqual([
      'app/styles/base.css',
      COMPONENT,
      PROBES,
      'messages/en/request.json',
    ]);
    expect(server.logs()).not.toContain('Tried to leave loopback');
  });

  // Left to itself, Next.js asks the registry for its newest version.
  expect(registry.calls).toEqual([]);
});
