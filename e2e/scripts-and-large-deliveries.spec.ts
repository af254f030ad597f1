import { exec } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { Upload } from '@/lib/client/company/upload';
import { lacks, pdfText } from '@/test/support/tools';
import {
  alert,
  downloadBy,
  enterCode,
  expectError,
  openAsOfficer,
  press,
  REQUEST,
  writeFolder,
} from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';
import { seedRequest } from './support/seed';

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/**
 * Replaces the browser's file dialogs, which a test cannot operate. The replacements return real
 * handles into the origin private file system.
 */
async function withDialogs(page) {
  await page.addInitScript(() => {
    const root = () => navigator.storage.getDirectory();
    window.showDirectoryPicker = async () =>
      (await root()).getDirectoryHandle('picked', { create: true });
    window.showSaveFilePicker = async ({ suggestedName }) =>
      (await root()).getFileHandle(suggestedName, { create: true });
  });
  return page;
}

/**
 * Returns every file in the origin private file system, with its text or, for a long file, its
 * SHA-256.
 */
const onDisk = (page) =>
  page.evaluate(async () => {
    const found = {};
    const visit = async (folder, above) => {
      for await (const [name, handle] of folder) {
        if (handle.kind === 'directory') await visit(handle, `${above}${name}/`);
        else if (!name.endsWith('.crswap')) {
          const file = await handle.getFile();
          found[above + name] =
            file.size < 1000
              ? await file.text()
              : new Uint8Array(
                  await crypto.subtle.digest('SHA-256', await file.arrayBuffer()),
                ).toHex();
        }
      }
    };
    await visit(await navigator.storage.getDirectory(), '');
    return found;
  });

test('the three lines on the page deliver with real gpg and curl, and a large file is saved by dialog', async ({
  server,
  device,
}, info) => {
  test.skip(lacks('gpg', 'curl', 'pdftotext'));
  const [person, officer] = [await withDialogs(await device()), await device()];
  const { link } = await seedRequest(server, person);
  await openAsOfficer(officer, server, link);
  await officer.getByText('Send with GnuPG and curl').click();
  await press(officer, 'Make an upload token');

  const name = `-it's $(touch injected) ü.bin`;
  const content = Buffer.concat([randomBytes(9_000_000), Buffer.alloc(42_000_000)]);
  const cwd = info.outputPath('shell');
  writeFolder(cwd, { [name]: content, 'gpg.conf': 'compress-algo zlib\ncompress-level 1' });
  await officer.getByLabel('The file to send').fill(name);
  const commands = await officer.getByRole('group', { name: 'Commands' }).textContent();
  expect(commands.split('\n')).toHaveLength(3);
  await look(officer, 'answer-gpg');
  const shell = (script) =>
    new Promise((resolve) =>
      exec(script, { cwd, env: { PATH: process.env.PATH, GNUPGHOME: cwd } }, (error, stdout) =>
        resolve({ failed: Boolean(error), stdout }),
      ),
    );
  const sent = await shell(commands);
  expect(sent.failed).toBe(false);
  const { sha256: received } = JSON.parse(sent.stdout);
  expect((await shell('sha256sum *.gpg; ls')).stdout).toMatch(
    new RegExp(`^${received}(?![^]*^injected)`, 'm'),
  );
  expect(pdfText((await downloadBy(officer, 'Receipt')).bytes).replaceAll(' ', '')).toContain(
    received,
  );

  await press(officer, /^Revoke/);
  await expect(officer.getByRole('group', { name: 'Commands' })).toHaveCount(0);
  expect(await shell(commands)).toEqual({
    failed: true,
    stdout: expect.stringContaining('token-revoked'),
  });

  await expect(person.getByText('All of it has to be fetched and checked')).toBeVisible();
  await expect(person.getByText('held an upload token')).toBeVisible();
  await look(person, 'case-one-message');
  await press(person, 'Check and open');
  await expect(person.getByText(name)).toBeVisible();

  await test.step('a full disk is explained, and leaves no file', async () => {
    await person.devtools.send('Storage.overrideQuotaForOrigin', {
      origin: server.url,
      quotaSize: 5e6,
    });
    await press(person, `Save ${name}`);
    await expectError(person, 'disk-full');
    expect(await onDisk(person)).toEqual({});
    await person.devtools.send('Storage.overrideQuotaForOrigin', { origin: server.url });
  });
  await press(person, `Save ${name}`);
  await expect(person.getByText('Decrypted, checked and saved.')).toBeVisible();
  expect(await onDisk(person)).toEqual({ [name]: sha256(content) });
});

test('a folder is saved whole or not at all, and no name leaves it or overwrites a file', async ({
  server,
  device,
}) => {
  const person = await withDialogs(await device());
  const { incoming, ticket } = await (await seedRequest(server, person)).officer();
  const last = randomBytes(400_000);
  const names = ['../x', '/etc/x', 'CON', 'Name.txt', 'name.txt', 'name.txt/inner', 'a\\..\\..\\b'];
  const sources = [...names.map((path) => [path, Buffer.from(path)]), ['last', last]].map(
    ([path, bytes]) => ({
      path,
      size: bytes.length,
      mediaType: '',
      read: async (start, end) => bytes.subarray(start, end),
    }),
  );
  await new Upload(incoming, sources, { segmentBytes: 65_536 }).run(ticket);

  await test.step('while it is not whole it says so, and a cancel removes it', async () => {
    await person.route('**/segments/6', (route) => route.abort());
    await press(person, 'Save all in a folder');
    await expect(person.getByText('The connection is lost')).toBeVisible();
    await expect(async () =>
      expect(Object.keys(await onDisk(person)).join()).toMatch(/INCOMPLETE/),
    ).toPass();
    expect(person.workers().length).toBeGreaterThan(0);
    await look(person, 'case-stalled');
    await press(person, 'Cancel');
    await expect(person.getByRole('progressbar')).toHaveCount(0);
    expect([await onDisk(person), await alert(person).count()]).toEqual([{}, 0]);
    await person.unrouteAll();
  });

  await test.step('so does damage in the last segment', async () => {
    await person.route('**/segments/6', (route) => route.fulfill({ body: 'damaged' }), {
      times: 1,
    });
    await press(person, 'Save all in a folder');
    await expectError(person, 'segment-altered');
    expect(await onDisk(person)).toEqual({});
  });

  await press(person, 'Save all in a folder');
  await expect(person.getByText('saved in the new folder')).toBeVisible();

  await test.step('a second time, and with no workers to be had', async () => {
    await person.addInitScript(() => {
      window.Worker = class extends Worker {
        constructor() {
          super('/no-such-worker.js');
        }
      };
    });
    await person.reload();
    await press(person, 'Save all in a folder');
    await expect(person.getByText(/saved in the new folder “.* \(2\)”/)).toBeVisible();
  });

  const saved = Object.entries(await onDisk(person));
  expect(
    saved.filter(([path]) => !/^picked\/Acme Mobility GmbH [\d-]+( \(2\))?\//.test(path)),
  ).toEqual([]);
  const contents = [...names, sha256(last)];
  const delivered = saved.filter(([path]) => !path.endsWith('/datapackage.json'));
  expect(delivered.map(([, content]) => content).sort()).toEqual([...contents, ...contents].sort());
  expect(saved).toHaveLength(delivered.length + 2);
});

test('a company makes and revokes a token with its mailbox', async ({ server, device }) => {
  const page = await device();
  await page.goto('/tokens');
  await page.getByLabel('The address that receives').fill('not an address');
  await press(page, 'Email me a code');
  await expectError(page, 'address-invalid');
  await look(page, 'tokens-address');
  await page
    .getByLabel('The address that receives')
    .fill(` ${REQUEST.companyEmail.toUpperCase()} `);
  await press(page, 'Email me a code');
  await enterCode(page, server, REQUEST.companyEmail);
  await press(page, 'Make a token');
  const token = await page.getByRole('group', { name: 'Company token' }).textContent();
  expect((await server.mail(REQUEST.companyEmail, /token was made/)).text).toContain(
    token.split('_')[1],
  );
  await look(page, 'tokens-made');
  await press(page, /^Revoke/);
  await expect(page.getByText('There are none.')).toBeVisible();
  await expect(page.getByText(token)).toHaveCount(0);
});
