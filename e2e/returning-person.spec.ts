import { join } from 'node:path';
import { handback } from '@/test/support/cli';
import { linkIn } from '@/test/support/services';
import { publicData } from '@/test/support/tools';
import {
  agree,
  deliver,
  downloadBy,
  enterCode,
  expectError,
  fillQuestions,
  follow,
  heading,
  makeKeys,
  newTab,
  openAsOfficer,
  press,
  REQUEST,
  returnTo,
  see,
  seeNo,
  unlockWithCode,
} from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';
import { openVault, seedCase, seedPerson, seedRequest } from './support/seed';

test.describe('with the real directory, and stamps at their usual pace', () => {
  const folder = publicData('directory');
  test.skip(!folder);
  test.use({ settings: { HANDBACK_STAMP_SECONDS: undefined } });

  test('three requests, a closed browser, a fourth with no retyping, and data that opens', async ({
    server,
    device,
  }) => {
    const archive = join(folder, 'datenanfragen-data.tar.gz');
    expect((await handback(['directory', 'import', archive], server.env)).status).toBe(0);
    const pick = async (page, typed) => {
      await page.getByLabel('Search the directory').fill(typed);
      await page.getByRole('button', { name: typed }).first().click();
      await page.getByLabel('Handback mails it for me').check();
      await page.getByLabel('Language of the letter').selectOption('en');
      return page.getByLabel('Its email address').inputValue();
    };

    const first = await device({ passkeys: 'prf' });
    await first.goto('/');
    await follow(first, 'Request your data');
    const addresses = [];
    for (const name of ['Spotify', 'Zalando', 'Deutsche Bahn']) {
      if (addresses.length > 0) await press(first, 'Add another company');
      addresses.push(await pick(first, name));
    }
    await press(first, 'Continue');
    await first.getByLabel('Your full name').fill(REQUEST.name);
    await first.getByLabel('Your email address').fill(REQUEST.email);
    await first.getByLabel('Your postal address').fill('Beispielweg 1\n80331 München');
    await press(first, 'Continue');
    await expect(heading(first, 'What do you want back?')).toBeVisible();
    await press(first, 'Continue');
    await agree(first);
    await enterCode(first, server, REQUEST.email);
    const recoveryCode = await makeKeys(first);
    await press(first, 'Sign and send');
    await expect(first.getByText(/^Sent\. .* has until/)).toHaveCount(3);

    // Closing the browser clears `sessionStorage`, and keeps `localStorage`.
    const storageState = await first.context().storageState();
    await first.context().close();
    const later = await device({ passkeys: 'prf', storageState });
    await later.goto('/');
    await follow(later, 'Request your data');
    await expect(heading(later, 'Welcome back')).toBeVisible();
    await look(later, 'welcome-back');
    await unlockWithCode(later, recoveryCode);
    await pick(later, 'Lufthansa');
    await press(later, 'Continue');
    await expect(later.getByLabel('Your full name')).toHaveValue(REQUEST.name);
    await expect(later.getByLabel('Your email address')).toHaveValue(REQUEST.email);
    await expect(later.getByLabel('Your postal address')).toHaveValue(
      'Beispielweg 1\n80331 München',
    );
    await press(later, 'Continue');
    await expect(heading(later, 'What do you want back?')).toBeVisible();
    await press(later, 'Continue');
    await agree(later);
    await enterCode(later, server, REQUEST.email);
    await press(later, 'Sign and send');
    // The virtual passkey was lost when its browser context was closed.
    await press(later, 'Create a passkey on this device');
    await see(later, /^Sent\. .*Lufthansa/);
    await follow(later, 'All requests');
    await expect(later.getByText(/^Sent\. .* has until/)).toHaveCount(4);

    const officer = await device();
    const { text } = await server.mail(addresses[0], /portability request/);
    await openAsOfficer(officer, server, linkIn(text), addresses[0]);
    await deliver(officer, { 'playlists.csv': 'name\nMorning\n' });
    await returnTo(later);
    await follow(later, 'has sent your data');
    expect((await downloadBy(later, 'Save playlists.csv')).bytes.toString()).toBe(
      'name\nMorning\n',
    );
  });
});

test('“New request” in an unlocked tab fills in what the vault knows', async ({
  server,
  device,
}) => {
  const page = await device();
  await openVault(page, await seedRequest(server, undefined, { address: 'Beispielweg 1' }));
  await page.getByRole('main').getByRole('link', { name: 'New request' }).click();
  await page.getByLabel('Company name').fill('Second Ltd');
  await page.getByLabel('Its email address').fill('dpo@second.example');
  await page.getByLabel('Its country').selectOption('DE');
  await press(page, 'Continue');
  await expect(page.getByLabel('Your full name')).toHaveValue(REQUEST.name);
  await expect(page.getByLabel('Your email address')).toHaveValue(REQUEST.email);
  await expect(page.getByLabel('Your postal address')).toHaveValue('Beispielweg 1');
});

test('a second set of keys is a choice that comes with a warning', async ({ server, device }) => {
  const page = await device();
  await openVault(page, await seedPerson(server));
  await press(page, 'Lock');
  await page.goto('/request');
  await press(page, 'Continue without unlocking');
  await fillQuestions(page);
  await agree(page);
  await enterCode(page, server, REQUEST.email);
  await expect(heading(page, 'Unlock your keys')).toBeVisible();
  await press(page, 'I have no keys, or want separate ones');
  await see(page, 'This makes a second set of keys');
  await look(page, 'second-keys');
});

async function twoVaults(server, page) {
  const [one, other] = [await seedPerson(server), await seedPerson(server)];
  await seedCase(server, one);
  await seedCase(server, other, { companyName: 'Second Ltd', companyEmail: 'dpo@second.example' });
  await openVault(page, other);
  await see(page, 'Second Ltd');
  await openVault(page, one);
  return [one, other];
}

test('“Delete everything” says that another set’s requests remain', async ({ server, device }) => {
  const page = await device();
  const [, other] = await twoVaults(server, page);
  await press(page, 'Delete everything');
  await press(page, 'Yes, delete everything');
  await see(page, 'Their requests are not deleted');
  await unlockWithCode(page, other.recoveryCode);
  await see(page, 'Second Ltd');
  await seeNo(page, 'other keys');
});

test('two sets of keys are merged, and a tab that had the other one locks', async ({
  server,
  device,
}) => {
  const page = await device();
  const [one, other] = await twoVaults(server, page);
  const tab = await newTab(page, '/healthz');
  await openVault(tab, other);
  await see(tab, 'Second Ltd');

  await follow(page, 'Merge them into this list');
  await unlockWithCode(page, one.recoveryCode);
  await expectError(page, 'vault-same');
  await unlockWithCode(page, other.recoveryCode);
  await see(page, 'Those keys open 1 request');
  await look(page, 'merge');
  await press(page, 'Merge them');
  await see(page, 'Your list now has 2 requests');
  await follow(page, 'All requests');
  await expect(page.getByText(/^Sent\./)).toHaveCount(2);
  await seeNo(page, 'other keys');

  await returnTo(tab);
  await see(tab, 'Your keys were changed, merged or deleted');
  await unlockWithCode(tab, other.recoveryCode);
  await expect(tab.getByText(/^Sent\./)).toHaveCount(2);
});

test('the backup page keeps showing the passphrase of the file that was saved', async ({
  server,
  device,
}) => {
  const page = await device();
  await openVault(page, await seedPerson(server), '/cases#leave');
  const field = page.getByLabel('Passphrase for the file');
  const passphrase = await field.inputValue();
  await downloadBy(page, 'Save the migration file');
  await page.getByLabel('Full backup').check();
  await page.getByLabel('Migration file').check();
  await expect(field).toHaveValue(passphrase);
  await page.reload();
  await expect(field).toHaveValue(passphrase);
});

test('beside a passkey that cannot unlock, the sheet is called the only key', async ({
  server,
  device,
}) => {
  const page = await device({ passkeys: 'plain' });
  await fillQuestions(page);
  await agree(page);
  await enterCode(page, server, REQUEST.email);
  await expect(heading(page, 'only you can open the answer')).toBeVisible();
  await seeNo(page, 'as a spare');
  await press(page, 'Create a passkey');
  await see(page, 'Treat this sheet as your only key');
  await seeNo(page, 'If your passkey is lost');
});

test('“Lock” locks every tab, also one that was elsewhere at the time', async ({
  server,
  device,
}) => {
  const page = await device();
  const seeded = await seedRequest(server);
  const [open, away] = [await newTab(page, '/healthz'), await newTab(page, '/healthz')];
  for (const tab of [page, open, away]) {
    await openVault(tab, seeded);
    await see(tab, REQUEST.company);
  }
  await away.goto('/privacy');
  await press(page, 'Lock');
  await away.goto('/cases');
  for (const tab of [page, open, away]) {
    await expect(heading(tab, 'Unlock your requests')).toBeVisible();
    expect(await tab.evaluate(() => JSON.stringify(sessionStorage))).not.toContain(REQUEST.name);
  }

  await unlockWithCode(open, seeded.recoveryCode);
  await see(open, REQUEST.company);
  await open.reload();
  await see(open, REQUEST.company);
});

test('a second request to one company is pointed out before it is signed', async ({
  server,
  device,
}) => {
  const page = await device();
  await openVault(page, await seedRequest(server), '/request');
  await fillQuestions(page);
  await agree(page);
  await enterCode(page, server, REQUEST.email);
  await see(page, `You already sent ${REQUEST.company} a request on`);
});
