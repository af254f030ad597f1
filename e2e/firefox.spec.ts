import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeIn, linkIn } from '@/test/support/services';
import { described, filesIn, lacks } from '@/test/support/tools';
import { REQUEST, unzip, writeFolder } from './support/actions';
import { startFirefox } from './support/firefox';
import { expect, test as base } from './support/fixtures';
import { hands } from './support/puppeteer-actions';

base.skip(lacks('firefox-esr'));

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  firefox: async ({}, use, info) => {
    const firefox = await startFirefox(info.outputPath('downloads'));
    await use(firefox);
    await firefox.close();
  },
});

const FILES = { 'photos.bin': randomBytes(18_000_000), 'straße.csv': Buffer.from('id\n1\n') };

test('the round trip in Firefox, with the recovery code and no service worker', async ({
  server,
  firefox,
}, info) => {
  test.slow();
  const [page] = await firefox.pages();
  const faults = [];
  page.on('pageerror', (error) => faults.push(error));
  const { control, see, press, type, textOf } = hands(page);
  const enterCode = async (address) => {
    await type('Code from the email', codeIn((await server.mail(address, /code/i)).text));
    await press('Confirm');
  };

  await page.goto(`${server.url}/request`);
  await type('Company name', REQUEST.company);
  await type('Its email address', REQUEST.companyEmail);
  await (await control('Its country')).select('DE');
  await press('Continue');
  await type('Your full name', REQUEST.name);
  await type('Your email address', REQUEST.email);
  await press('Continue');
  await see('What do you want back?');
  await press('Continue');
  await (await control('I agree')).click();
  await press('Agree and continue');
  await enterCode(REQUEST.email);
  await press('I cannot use a passkey');
  await press('Continue without a passkey');
  const recoveryCode = await textOf('[data-testid=recovery-code]');
  await press('I have kept it');
  await type('Recovery code', recoveryCode);
  await press('Check the code');
  await press('Sign and send');
  await see(`Sent. ${REQUEST.company} has until`);

  await page.goto(linkIn((await server.mail(REQUEST.companyEmail, /portability request/)).text));
  await press('Email me a code');
  await enterCode(REQUEST.companyEmail);
  await see('This browser is confirmed');
  writeFolder(info.outputPath('upload'), FILES);
  await (
    await control('Choose files')
  ).uploadFile(...Object.keys(FILES).map((name) => info.outputPath('upload', name)));
  await see('Structured and machine-readable: 1 of 2');
  await press('Encrypt and send 2 files');
  await see('Delivered on');
  await press('Forget this browser');
  await press('Yes, forget it');
  await see('First show that you answer for the company');

  await page.evaluate(() => [sessionStorage.clear(), localStorage.clear()]);
  await page.goto(linkIn((await server.mail(REQUEST.email, /Your data has arrived/)).text));
  await type('Recovery code', recoveryCode);
  await press('Unlock with recovery code');
  await see('2 files, 18 MB');
  const downloads = info.outputPath('downloads');

  await test.step('a fault in the last segment leaves no short file', async () => {
    const blobs = join(server.dataDir, 'blobs');
    const [name, sound] = Object.entries(filesIn(blobs)).find(([path]) => /\/2-/.test(path));
    writeFileSync(join(blobs, name), sound.subarray(0, -1));
    await press('Save all as ZIP');
    await see('Part 3 of the data was damaged');
    expect(readdirSync(downloads)).toEqual([]);
    writeFileSync(join(blobs, name), sound);
  });

  await test.step('a server that is killed is waited for', async () => {
    await server.stop('SIGKILL');
    await press('Save all as ZIP');
    await see('The connection is lost');
    expect(readdirSync(downloads)).toEqual([]);
    await server.start();
    await see('Decrypted and checked');
  });

  const saved = () =>
    Object.entries(filesIn(downloads)).map(
      ([name, { length }]) => /\.zip$/.test(name) && length > 0,
    );
  await expect(() => expect(saved()).toEqual([true])).toPass();
  const files = described(await unzip(readFileSync(join(downloads, readdirSync(downloads)[0]))));
  expect(Object.entries(FILES).map(([name, bytes]) => files[name].equals(bytes))).toEqual([
    true,
    true,
  ]);
  const leftOver = await page.evaluate(async () => {
    const resultOf = (request) =>
      new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const records = [];
    for (const { name } of await indexedDB.databases()) {
      const database = await resultOf(indexedDB.open(name));
      for (const store of database.objectStoreNames)
        records.push(
          ...(await resultOf(database.transaction(store).objectStore(store).getAllKeys())),
        );
    }
    return [
      ...(await navigator.serviceWorker.getRegistrations()),
      ...(await Array.fromAsync((await navigator.storage.getDirectory()).keys())),
      ...records,
    ];
  });
  expect([leftOver, faults]).toEqual([[], []]);
});
