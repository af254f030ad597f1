import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { Uint8ArrayReader, Uint8ArrayWriter, ZipReader } from '@zip.js/zip.js';
import { codeIn, linkIn } from '@/test/support/services';

export { writeFolder } from '@/test/support/tools';

export const REQUEST = {
  company: 'Acme Mobility GmbH',
  companyEmail: 'privacy@acme.example',
  name: 'Erika Mustermann',
  email: 'erika@person.example',
  customerNumber: 'K-204711',
};

export const press = (page, name) =>
  page.getByRole('button', { name, exact: typeof name === 'string' }).click();
export const heading = (page, name) => page.getByRole('heading', { name });
export const alert = (page) => page.locator('main [role=alert]:visible');
export const expectError = (page, code) => expect(alert(page)).toHaveAttribute('data-code', code);

export const follow = (page, name) => page.getByRole('link', { name }).click();
export const choose = (page, label, name, bytes) =>
  page
    .getByLabel(label)
    .setInputFiles({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(bytes) });
export const expectVerdict = (page, verdict) =>
  expect(page.locator('[data-verdict]')).toHaveAttribute('data-verdict', verdict);

export async function fillQuestions(page, request = REQUEST) {
  await page.goto('/request');
  await page.getByLabel('Company name').fill(request.company);
  await page.getByLabel('Its email address').fill(request.companyEmail);
  await page.getByLabel('Its country').selectOption('DE');
  await press(page, 'Continue');
  await page.getByLabel('Your full name').fill(request.name);
  await page.getByLabel('Your email address').fill(request.email);
  await page.getByLabel('Kind of detail').fill('Customer number');
  await page.getByLabel('Number or name').fill(request.customerNumber);
  await press(page, 'Continue');
  await expect(heading(page, 'What do you want back?')).toBeVisible();
  await press(page, 'Continue');
}

export async function agree(page) {
  await page.getByLabel('I agree').check();
  await press(page, 'Agree and continue');
}

export async function enterCode(page, server, address) {
  await expect(page.getByLabel('Code from the email')).toBeVisible();
  await page
    .getByLabel('Code from the email')
    .fill(codeIn((await server.mail(address, /code/i)).text));
  await press(page, 'Confirm');
}

/** Completes the wizard's key step, and returns the recovery code. */
export async function makeKeys(page) {
  if (page.authenticatorId) await press(page, 'Create a passkey');
  else {
    await page.getByText('I cannot use a passkey').click();
    await press(page, 'Continue without a passkey');
  }
  const code = await page.getByTestId('recovery-code').textContent();
  await press(page, 'I have kept it');
  await page.getByLabel('Recovery code').fill(code);
  await press(page, 'Check the code');
  return code;
}

export async function reachSigning(page, server, request = REQUEST) {
  await fillQuestions(page, request);
  await agree(page);
  await enterCode(page, server, request.email);
  const recoveryCode = await makeKeys(page);
  await expect(heading(page, 'Sign and send')).toBeVisible();
  return recoveryCode;
}

export async function sendRequest(page, server, request = REQUEST) {
  const recoveryCode = await reachSigning(page, server, request);
  await press(page, 'Sign and send');
  await expect(page.getByText(`Sent. ${request.company} has until`)).toBeVisible();
  const mail = await server.mail(request.companyEmail, /portability request/);
  return { recoveryCode, mail, link: linkIn(mail.text) };
}

export async function openAsOfficer(page, server, link, address = REQUEST.companyEmail) {
  await page.goto(link);
  await press(page, 'Email me a code');
  await enterCode(page, server, address);
  await expect(page.getByText('This browser is confirmed')).toBeVisible();
}

export async function deliver(page, files) {
  const picked = Object.entries(files).map(([name, content]) => ({
    name,
    mimeType: 'text/plain',
    buffer: Buffer.from(content),
  }));
  await page.getByLabel('Choose files').setInputFiles(picked);
  await press(page, /^Encrypt and send/);
  await expect(page.getByText(/^Delivered on/)).toBeVisible();
}

export async function giveAnswer(page, kind, text) {
  await page.getByLabel(kind).check();
  await page.getByLabel('Your message').fill(text);
  await press(page, 'Encrypt and send');
  await expect(page.getByLabel('Send the data')).toBeChecked();
  await expect(page.getByText(/^Recorded on/)).toBeVisible();
}

export async function unlockWithCode(page, code) {
  await page.getByLabel('Recovery code').fill(code);
  await press(page, 'Unlock with recovery code');
}

export async function downloadBy(page, button) {
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, button)]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

export async function unzip(bytes) {
  const entries = await new ZipReader(new Uint8ArrayReader(new Uint8Array(bytes)), {
    useWebWorkers: false,
    checkSignature: true,
  }).getEntries();
  const files = {};
  for (const entry of entries)
    files[entry.filename] = Buffer.from(await entry.getData(new Uint8ArrayWriter()));
  return files;
}

export async function wipeStorage(page, server) {
  await page.evaluate(() => sessionStorage.clear());
  await page.devtools.send('Storage.clearDataForOrigin', {
    origin: server.url,
    storageTypes: 'all',
  });
  expect(await page.evaluate(() => sessionStorage.length + localStorage.length)).toBe(0);
  await page.goto('about:blank');
}

/** Simulates the user coming back to the tab, which makes the page reload its state at once. */
export const returnTo = (page) =>
  page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));

/** Opens `url` in another tab of the same browser. */
export async function newTab(page, url) {
  const tab = await page.context().newPage();
  await tab.goto(url);
  return tab;
}

export const see = (page, text) => expect(page.getByText(text).first()).toBeVisible();
export const seeNo = (page, text) =>
  expect(page.getByText(text).filter({ visible: true })).toHaveCount(0);
