import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { tempFolder } from '@/test/support/tools';
import { deliver, downloadBy, openAsOfficer, sendRequest } from './support/actions';
import { test as base, expect } from './support/fixtures';
import { startServer } from './support/server';

/** The tarball, outside the checkout. In place of a download, it gets links to its declared dependencies, and to nothing else. */
const test = base.extend({
  async server({ mode }, use) {
    const folder = tempFolder();
    const packed = execFileSync('npm', [
      'pack',
      '--ignore-scripts',
      '--silent',
      '--pack-destination',
      folder,
    ]);
    execFileSync('tar', ['-xzf', packed.toString().trim().split('\n').at(-1)], { cwd: folder });
    const { dependencies, bin } = JSON.parse(readFileSync(join(folder, 'package/package.json')));
    for (const name of Object.keys(dependencies)) {
      const path = join(folder, 'node_modules', name);
      mkdirSync(dirname(path), { recursive: true });
      symlinkSync(resolve('node_modules', name), path);
    }
    const command = join(folder, 'package', bin.handback);
    const server = await startServer(mode, {}, undefined, command);
    const handback = (...args) =>
      execFileSync(command, args, {
        cwd: folder,
        env: { PATH: process.env.PATH, ...server.env },
        encoding: 'utf8',
      });
    await use({ ...server, handback });
    await server.close();
    rmSync(folder, { recursive: true });
  },
});

test('the packed command serves the round trip, and its other commands work', async ({
  server,
  device,
}) => {
  const [person, officer] = [await device(), await device()];
  const { link } = await sendRequest(person, server);
  await openAsOfficer(officer, server, link);
  await deliver(officer, { 'a.csv': 'n\n1\n' });
  expect((await downloadBy(person, 'Save a.csv')).bytes.toString()).toBe('n\n1\n');
  expect((await fetch(`${server.url}/offline/handback-verifier.html`)).status).toBe(200);

  expect(server.handback('deadline', '--received', '2026-03-05', '--country', 'DE')).toContain(
    '2026-04-07',
  );
  expect(
    JSON.parse(server.handback('verify', resolve('test/vectors/v1/complaint.pdf'), '--json'))
      .verdict,
  ).toBe('unconfirmed');
  expect(server.handback('backup', 'backup')).toContain('2 blobs');
});
