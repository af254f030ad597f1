import { gzipSync } from 'node:zlib';
import { printCode } from '@/lib/core/keys/printed-code';
import { newRecoveryCode } from '@/lib/core/keys/recovery-code';
import { attachment } from '@/test/support/services';
import { lacks, pdfText } from '@/test/support/tools';
import {
  agree,
  alert,
  enterCode,
  expectError,
  fillQuestions,
  heading,
  press,
  reachSigning,
  REQUEST,
  sendRequest,
} from './support/actions';
import { expect, test } from './support/fixtures';
import { seedRequest } from './support/seed';

test('/request loads at most 200 KB of script, and no PDF or OpenPGP code', async ({ device }) => {
  const page = await device();
  const responses = [];
  page.on(
    'response',
    (response) => response.request().resourceType() === 'script' && responses.push(response),
  );
  await page.goto('/request', { waitUntil: 'networkidle' });
  await page.getByLabel('Company name').press('A');

  const inline = await page.locator('script:not([src])').allTextContents();
  const scripts = [
    ...(await Promise.all(responses.map((response) => response.text()))),
    inline.join(''),
  ];
  const size = scripts.reduce((total, script) => total + gzipSync(script).length, 0);
  console.log(`/request: ${size} bytes of gzipped script, inline script included`);
  expect(size).toBeGreaterThan(50_000);
  expect(size).toBeLessThanOrEqual(200_000);
  expect(scripts.join('')).not.toMatch(/PGP MESSAGE|FlateDecode/);
});

test('nothing is sent before consent, and nothing typed is lost', async ({ device }) => {
  const page = await device();
  const sent = [];
  page.on('request', (request) => request.url().includes('/api/') && sent.push(request.url()));
  await fillQuestions(page);
  await press(page, 'Agree and continue');
  await expect(alert(page)).toContainText('Tick the box');
  expect(sent).toEqual([]);

  await page.reload();
  await expect(page.getByText(REQUEST.customerNumber)).toBeVisible();
  await press(page, 'Change: You');
  await page.getByLabel('Your email address').fill('erika@');
  await press(page, 'Continue');
  await alert(page).getByRole('link', { name: 'must be one address' }).click();
  await expect(page.getByLabel('Your email address')).toBeFocused();
  await page.getByLabel('Your email address').fill(' Erika <mailto:Erika@Bücher.example> ');
  await press(page, 'Continue');
  await expect(page.getByText('erika@xn--bcher-kva.example')).toBeVisible();
  await page.goBack();
  await expect(page.getByLabel('Your full name')).toHaveValue(REQUEST.name);
});

test('a glyph that no font has is named before anything is sent', async ({ server, device }) => {
  const page = await device();
  await fillQuestions(page, { ...REQUEST, name: 'Erika 🦄' });
  await agree(page);
  await expectError(page, 'glyph-missing');
  await expect(alert(page)).toContainText('🦄 (U+1F984)');
  expect(await server.mails()).toEqual([]);
});

test('browser and server draw the same letter in every script, and markup stays text', async ({
  server,
  device,
}) => {
  const request = {
    ...REQUEST,
    name: `Ștefan Γιώργος Йордан ${'Nguyễn'.normalize('NFD')} محمد 王芳`,
    company: '<img src=x onerror=alert(1)> & {count} "Söhne"',
  };
  const person = await device();
  const { link, mail } = await sendRequest(person, server, request);
  const officer = await device();
  await officer.goto(link);
  await expect(
    officer.getByText(`To the data protection officer of ${request.company}`),
  ).toBeVisible();
  await expect(heading(officer, request.name.normalize('NFC'))).toBeVisible();
  await expect(officer.locator('img')).toHaveCount(0);
  if (!lacks('pdftotext'))
    expect(pdfText(attachment(mail, /\.pdf$/))).toContain('<img src=x onerror=alert(1)>');
});

test('a reload keeps the sheet that was printed, and another valid code is not taken for it', async ({
  server,
  device,
}) => {
  const otherCode = printCode(newRecoveryCode());
  const page = await device({ passkeys: 'prf' });
  await fillQuestions(page);
  await agree(page);
  await enterCode(page, server, REQUEST.email);
  await press(page, 'Create a passkey');
  const code = await page.getByTestId('recovery-code').textContent();

  await page.reload();
  await agree(page);
  await expect(page.getByTestId('recovery-code')).toHaveText(code);
  await press(page, 'I have kept it');
  await page.getByLabel('Recovery code').fill(otherCode);
  await press(page, 'Check the code');
  await expectError(page, 'recovery-code-other');
});

test('an answer lost on the way causes no second mail, even after a reload', async ({
  server,
  device,
}) => {
  const page = await device();
  await reachSigning(page, server);
  await page.route('**/api/v1/cases', (route) => route.fetch().then(() => route.abort()));
  await press(page, 'Sign and send');
  await expectError(page, 'network');
  await page.unrouteAll();
  await page.reload();
  await agree(page);
  await press(page, 'Sign and send');
  await expect(page.getByText(`Sent. ${REQUEST.company} has until`)).toBeVisible();
  await server.mail(REQUEST.email, /^Sent:/);
  expect((await server.mails()).filter(({ to }) => to === REQUEST.companyEmail)).toHaveLength(1);

  await page.goBack();
  await expect(heading(page, 'Which company has your data?')).toBeVisible();
});

test('with every calendar down the request goes out, and its stamp is shown as missing', async ({
  server,
  device,
}) => {
  server.calendar.down = true;
  const page = await device();
  await seedRequest(server, page);
  await expect(page.getByText('No timestamp yet')).toHaveCount(2);
  server.calendar.down = false;
  await expect(page.getByText('Timestamp pending, not yet in Bitcoin')).toHaveCount(2, {
    timeout: 90_000,
  });
});
