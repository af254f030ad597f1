import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { startPostgres } from '@/test/support/servers';
import { codeIn } from '@/test/support/services';
import { lacks, tempFolder, writeFolder } from '@/test/support/tools';
import { deliver, downloadBy, openAsOfficer, REQUEST, sendRequest } from './support/actions';
import { test as base, expect } from './support/fixtures';
import { startRegistry } from './support/registry';
import { startServer } from './support/server';
import { copyWorkingTree, git } from './support/working-tree';

const run = promisify(execFile);
const MAX_BYTES = 250_000_000;
const LOOPBACK_ONLY = `--import ${new URL('support/loopback-only.js', import.meta.url)}`;

/** Each gives what to pass to `npm install`. Neither builds anything in the checkout. */
const SOURCES = {
  async tarball(folder) {
    await run('npm', ['pack', '--ignore-scripts', '--offline', '--pack-destination', folder]);
    return join(folder, readdirSync(folder)[0]);
  },
  repository(folder, registry) {
    copyWorkingTree(folder);
    writeFileSync(join(folder, 'package-lock.json'), JSON.stringify(registry.lockfile));
    git(folder, 'commit', '--quiet', '--all', '--message', 'Match the registry');
    return `git+${pathToFileURL(folder)}`;
  },
};

const test = base.extend({
  source: ['tarball', { option: true }],

  /** A new project outside the checkout, into which npm has installed Handback. */
  project: [
    async ({ source }, use) => {
      const home = tempFolder();
      const registry = await startRegistry();
      try {
        const project = join(home, 'project');
        writeFolder(project, { 'package.json': '{}' });
        mkdirSync(join(home, 'source'));
        const address = await SOURCES[source](join(home, 'source'), registry);
        // With a home of its own, npm has an empty cache and none of the user's settings.
        const { stdout, stderr } = await run('npm', ['install', '--foreground-scripts', address], {
          cwd: project,
          env: {
            PATH: process.env.PATH,
            HOME: home,
            NODE_OPTIONS: LOOPBACK_ONLY,
            ...registry.settings,
          },
        });
        expect(stdout + stderr).not.toContain('Tried to leave loopback');
        await use(project);
      } finally {
        registry.close();
        rmSync(home, { recursive: true });
      }
    },
    // An install from git fetches all the build tools, and builds.
    { timeout: 900_000 },
  ],

  async server({ project }, use) {
    const command = join(project, 'node_modules/.bin/handback');
    // The setting must not give a built package the looser security policy of `npm run dev`.
    const server = await startServer('try-out', { NODE_ENV: 'development' }, undefined, command);
    const handback = async (args, env) =>
      (
        await run(command, args, {
          cwd: project,
          env: { PATH: process.env.PATH, ...server.env, ...env },
        })
      ).stdout;
    await use({ ...server, command, handback });
    await server.close();
  },
});

async function expectSmall(project) {
  const kibibytes = parseInt((await run('du', ['-sk', project])).stdout);
  expect(kibibytes * 1024).toBeLessThan(MAX_BYTES);
}

/** e2e/notices.spec.ts checks that the checkout's notices are complete. */
function expectFontsAndNotices(project) {
  const shipped = (path) => readFileSync(join(project, 'node_modules/handback', path));
  const fonts = JSON.parse(readFileSync('lib/core/pdf/font-files.json', 'utf8'));
  for (const [name, file] of Object.entries(fonts)) {
    const original = readFileSync(join('node_modules', file));
    expect(shipped(`.next/standalone/public/fonts/${name}.ttf`).equals(original), name).toBe(true);
  }
  for (const folder of ['dist', '.next/standalone/public']) {
    const path = `${folder}/third-party-notices.txt`;
    expect(shipped(path).equals(readFileSync(path)), path).toBe(true);
    expect(shipped('NOTICE').toString()).toContain(path);
  }
}

async function roundTrip(server, device) {
  const [person, officer] = [await device({ passkeys: 'prf' }), await device()];
  const { link } = await sendRequest(person, server);
  await openAsOfficer(officer, server, link);
  await deliver(officer, { 'a.csv': 'n\n1\n' });
  expect((await downloadBy(person, 'Save a.csv')).bytes.toString()).toBe('n\n1\n');
  expect((await fetch(`${server.url}/offline/handback-verifier.html`)).status).toBe(200);
  const policy = (await fetch(server.url)).headers.get('Content-Security-Policy');
  expect(policy).not.toContain('unsafe');
  return link;
}

test('the tarball installs small, serves the round trip, and its other commands work', async ({
  project,
  server,
  device,
}) => {
  await expectSmall(project);
  expectFontsAndNotices(project);
  const link = await roundTrip(server, device);
  const { handback } = server;

  await test.step('the practice eID provider starts', async () => {
    const reply = await fetch(`${server.url}/practice/eid/.well-known/openid-configuration`);
    expect((await reply.json()).issuer).toBe(`${server.url}/practice/eid`);
  });

  await test.step('`respond` delivers, and writes a receipt that `verify` accepts', async () => {
    writeFolder(project, { 'b.csv': 'n\n2\n' });
    const respond = ['respond', link, 'b.csv', '--receipts', 'receipts'];
    const env = { HANDBACK_STATE_DIR: join(project, 'state') };
    const earlier = (await server.mails()).length;
    await expect(handback(respond, env)).rejects.toThrow('HANDBACK_ANSWER_CODE');
    const newCode = async () =>
      (await server.mails())
        .slice(0, -earlier)
        .find(({ to, subject }) => to === REQUEST.companyEmail && /^Code/.test(subject));
    await expect.poll(newCode).toBeDefined();
    await handback(respond, { ...env, HANDBACK_ANSWER_CODE: codeIn((await newCode()).text) });
    const receipt = join('receipts', readdirSync(join(project, 'receipts'))[0]);
    expect(JSON.parse(await handback(['verify', receipt, '--json'])).verdict).toBe('unconfirmed');
  });

  await test.step('the other commands load their code', async () => {
    const deadline = ['deadline', '--received', '2026-03-05', '--country', 'DE'];
    expect(await handback(deadline)).toContain('2026-04-07');
    const complaint = resolve('test/vectors/v1/complaint.pdf');
    expect(JSON.parse(await handback(['verify', complaint, '--json'])).verdict).toBe('unconfirmed');
    expect(await handback(['inspect', 'b.csv'])).toContain('b.csv');
    expect(await handback(['backup', 'backup'])).toContain('4 blobs');
    writeFolder(project, {
      'own.csv': 'name,email,country\nAcme,privacy@acme.example,DE\n',
      'page.xml': '<html></html>',
    });
    await handback(['directory', 'import', 'own.csv']);
    expect(await handback(['directory', 'search', 'acme'])).toContain('privacy@acme.example');
    await expect(handback(['trust', 'import', 'page.xml'])).rejects.toThrow(
      'This is not a trusted list',
    );
  });

  await test.step('it starts on PostgreSQL', async (step) => {
    step.skip(lacks('initdb'));
    const postgres = await startPostgres();
    try {
      const settings = { DATABASE_URL: await postgres.database() };
      const second = await startServer('production', settings, undefined, server.command);
      const description = await (await fetch(`${second.url}/.well-known/handback.json`)).json();
      await second.close();
      expect(description.storage.database).toBe('postgres');
    } finally {
      await postgres.close();
    }
  });
});

test.describe(() => {
  test.use({ source: 'repository' });

  test('a git address installs small, and serves the round trip', async ({
    project,
    server,
    device,
  }) => {
    await expectSmall(project);
    expectFontsAndNotices(project);
    await roundTrip(server, device);
  });
});
