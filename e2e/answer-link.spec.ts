import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { printCode } from '@/lib/core/keys/printed-code';
import { attachment } from '@/test/support/services';
import { described, filesIn } from '@/test/support/tools';
import {
  alert,
  deliver,
  downloadBy,
  enterCode,
  expectError,
  heading,
  openAsOfficer,
  press,
  REQUEST,
  unzip,
  writeFolder,
} from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';
import { seedRequest } from './support/seed';

const opened = (page) => expect(heading(page, `${REQUEST.name} asks for their data`)).toBeVisible();

function everyRow(server) {
  const db = new Database(join(server.dataDir, 'handback.sqlite'), { readonly: true });
  const tables = db.prepare("select name from sqlite_master where type = 'table'").pluck().all();
  const rows = Object.fromEntries(
    tables.map((table) => [table, db.prepare(`select * from "${table}"`).all()]),
  );
  db.close();
  return rows;
}

test('a link survives what mail systems do to it', async ({ server, device }) => {
  const { link, mail } = await seedRequest(server);
  const [bare, secret] = link.split('#');
  const page = await device();

  await test.step('a scanner uses up, sends and records nothing', async () => {
    await server.mail(REQUEST.email, /^Sent:/);
    const settled = ({ jobs, stamps }) =>
      jobs.every(({ kind, run_at }) => kind === 'upgrade' && run_at > Date.now() + 600_000) &&
      stamps.every(({ proof }) => proof);
    await expect.poll(() => settled(everyRow(server))).toBe(true);
    const before = {
      rows: everyRow(server),
      mails: (await server.mails()).length,
      logs: server.logs(),
    };
    for (const method of ['HEAD', 'GET']) expect((await fetch(link, { method })).status).toBe(200);
    await page.goto(link, { waitUntil: 'networkidle' });
    await opened(page);
    expect({
      rows: everyRow(server),
      mails: (await server.mails()).length,
      logs: server.logs(),
    }).toEqual(before);
  });

  await test.step('an escaped # or trailing punctuation', async () => {
    for (const mangled of [
      `${bare}%23${secret}`,
      `${bare}%2523${secret}`,
      `${link}.`,
      `${link}>`,
      `${link})`,
      `${bare}%23${secret}).`,
    ]) {
      await page.goto('about:blank');
      await page.goto(mangled);
      await opened(page);
    }
    expect(server.logs()).not.toContain(secret);
  });

  await test.step('a dropped fragment, mended with the code in the letter', async () => {
    await page.goto(`${bare}.`);
    await page.getByLabel('Code from the letter').fill(printCode(secret).slice(0, -1));
    await press(page, 'Open the request');
    await expectError(page, 'link-code-length');
    await look(page, 'answer-mend');
    await page.getByLabel('Code from the letter').fill(printCode(secret).toLowerCase());
    await press(page, 'Open the request');
    await opened(page);
  });

  await test.step('a dropped fragment, mended with the PDF', async () => {
    await page.goto(bare);
    const choose = (buffer) =>
      page
        .getByLabel('Choose the letter')
        .setInputFiles({ name: 'a.pdf', mimeType: 'application/pdf', buffer });
    await choose(Buffer.from('not a PDF'));
    await expectError(page, 'pdf-unreadable');
    await choose(Buffer.from(attachment(mail, /\.pdf$/)));
    await opened(page);
  });
});

test('a dropped folder arrives whole, and a cut connection, a closed tab or a spent code loses nothing', async ({
  server,
  device,
}, info) => {
  const person = await device();
  const { link } = await seedRequest(server, person);
  let officer = await device();
  await openAsOfficer(officer, server, link);

  // Use more than 100 files, which is all that one read of a dropped folder returns.
  const files = Object.fromEntries(
    Array.from({ length: 130 }, (_, i) => [`out/many/${i}.txt`, Buffer.from(String(i))]),
  );
  files['out/big.bin'] = randomBytes(9_000_000);
  writeFolder(info.outputPath('drop'), files);
  const drop = async () => {
    const zone = officer.getByText('Drop files or a folder here');
    await zone.scrollIntoViewIfNeeded();
    const { x, y } = await zone.boundingBox();
    const devtools = await officer.context().newCDPSession(officer);
    for (const type of ['dragEnter', 'dragOver', 'drop']) {
      const data = { items: [], files: [info.outputPath('drop/out')], dragOperationsMask: 1 };
      await devtools.send('Input.dispatchDragEvent', { type, x, y, data });
    }
  };
  await drop();

  const stored = [];
  officer
    .context()
    .on(
      'response',
      (response) =>
        /segments/.test(response.url()) && response.ok() && stored.push(response.url().at(-1)),
    );
  await officer.route('**/segments/1', (route) => route.abort());
  await press(officer, /^Encrypt and send 131 files/);
  await expect(officer.getByText('8.4 MB of 9 MB')).toBeVisible();
  await expect(officer.getByText('The connection is lost')).toBeVisible();
  await look(officer, 'answer-uploading');

  const context = officer.context();
  // Navigate away first. Closing a page removes Playwright's routes, so a retry at that moment
  // would reach the server.
  await officer.goto('about:blank');
  await officer.close();
  officer = await context.newPage();
  await officer.goto(link);
  await expect(officer.getByText('An upload from this browser was not finished')).toBeVisible();
  expect(await officer.evaluate(() => JSON.stringify(localStorage))).not.toContain('big.bin');
  await drop();
  await officer.route(
    '**/segments/1',
    (route) =>
      route.continue({ headers: { ...route.request().headers(), authorization: 'Bearer spent' } }),
    { times: 1 },
  );
  await press(officer, /^Encrypt and send/);
  await press(officer, 'Email me a code');
  await enterCode(officer, server, REQUEST.companyEmail);
  files['out/many/7.txt'] = Buffer.from('x');
  writeFolder(info.outputPath('drop'), { 'out/many/7.txt': 'x' });
  await press(officer, /^Encrypt and send 131 files/);
  await expectError(officer, 'file-unreadable');
  await expect(alert(officer)).toContainText('out/many/7.txt');
  await drop();
  await expect(officer.getByText('Drop files or a folder here')).toBeVisible();
  await press(officer, /^Encrypt and send 131 files/);
  await expect(officer.getByText(/^Delivered on/)).toBeVisible();
  expect(stored).toEqual(['0', '1']);

  const saved = described(await unzip((await downloadBy(person, 'Save all as ZIP')).bytes));
  expect(Object.keys(saved).sort()).toEqual(Object.keys(files).sort());
  expect(Object.keys(files).filter((path) => !saved[path].equals(files[path]))).toEqual([]);
});

test.describe(() => {
  test.use({ settings: { HANDBACK_MAX_DELIVERY_BYTES: 1_000_000 } });

  test('a hostile name goes nowhere, too much is refused at once, and damaged data saves nothing', async ({
    server,
    device,
  }) => {
    const person = await device();
    const { link } = await seedRequest(server, person);
    const officer = await device();
    await openAsOfficer(officer, server, link);
    await officer
      .getByLabel('Choose files')
      .setInputFiles({ name: 'big', mimeType: 'text/plain', buffer: Buffer.alloc(1_000_001) });
    await expectError(officer, 'delivery-too-large');
    await deliver(officer, { '../../.bashrc': 'one', '<b>x</b>.html': 'two' });

    await expect(person.getByText('<b>x</b>.html')).toBeVisible();
    const saved = described(await unzip((await downloadBy(person, 'Save all as ZIP')).bytes));
    expect(Object.keys(saved)).toEqual(['.bashrc', '_b_x_/b_.html']);

    const blobs = join(server.dataDir, 'blobs');
    const segment = join(
      blobs,
      Object.keys(filesIn(blobs)).find((path) => /\/0-/.test(path)),
    );
    const sound = readFileSync(segment);
    writeFileSync(segment, Buffer.concat([sound.subarray(0, -1), Buffer.of(sound.at(-1) ^ 1)]));
    const downloads = [];
    person.on('download', (download) => downloads.push(download));
    await press(person, 'Save all as ZIP');
    await expectError(person, 'segment-altered');
    await expect(alert(person)).toContainText('Nothing was saved');
    await look(person, 'case-damaged');
    expect(downloads).toEqual([]);

    writeFileSync(segment, sound);
    expect((await downloadBy(person, 'Save ../../.bashrc')).bytes.toString()).toBe('one');
  });
});
