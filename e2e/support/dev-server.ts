import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { freePort } from '@/test/support/services';
import { tempFolder } from '@/test/support/tools';
import { copyNodeModules, copyWorkingTree } from './working-tree';

/** Runs `npm run dev` in a temporary copy of the checkout. */
export async function startDevServer(settings) {
  const [folder, home] = [tempFolder(), tempFolder()];
  copyWorkingTree(folder);
  copyNodeModules(folder);

  const port = await freePort();
  const url = `http://localhost:${port}`;
  const dataDir = join(home, 'data');
  // It gets a process group of its own, as it would in a terminal.
  const child = spawn('npm', ['run', 'dev'], {
    cwd: folder,
    detached: true,
    env: {
      PATH: process.env.PATH,
      HOME: home,
      NODE_OPTIONS: `--import ${new URL('loopback-only.js', import.meta.url)}`,
      npm_config_update_notifier: 'false',
      PORT: port,
      HANDBACK_DATA_DIR: dataDir,
      ...settings,
    },
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  const closed = once(child, 'close');

  /** Whether any process of the group was there to get the signal. */
  function signal(name) {
    try {
      return process.kill(-child.pid, name);
    } catch {
      return false;
    }
  }

  const mails = async () => (await fetch(`${url}/practice/mail`)).json();
  return {
    url,
    folder,
    dataDir,
    mails,
    logs: () => output,
    async mail(to, subject) {
      const find = async () =>
        (await mails()).find((mail) => mail.to === to && subject.test(mail.subject));
      await expect.poll(find, { message: `a mail to ${to} about ${subject}` }).toBeDefined();
      return find();
    },
    /** Replaces a text in one of the copy's files, and gives a function that puts the file back. */
    edit(path, before, after) {
      const file = join(folder, path);
      const original = readFileSync(file, 'utf8');
      expect(original).toContain(before);
      writeFileSync(file, original.replace(before, after));
      return () => writeFileSync(file, original);
    },
    pressCtrlC: () => signal('SIGINT'),
    hasProcesses: () => signal(0),
    async close() {
      signal('SIGKILL');
      await closed;
      for (const path of [folder, home]) rmSync(path, { recursive: true });
    },
  };
}
