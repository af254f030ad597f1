import { lacks, runOn } from '@/test/support/tools';
import {
  agree,
  deliver,
  downloadBy,
  enterCode,
  expectError,
  fillQuestions,
  heading,
  openAsOfficer,
  press,
  REQUEST,
  sendRequest,
  unlockWithCode,
  wipeStorage,
} from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';
import { openVault, seedPerson } from './support/seed';

const listed = (page, company = REQUEST.company) =>
  expect(page.getByRole('link', { name: company })).toBeVisible();

async function lockedAgain(page, server) {
  await wipeStorage(page, server);
  await page.goto('/cases');
}

test('everything works where storage and IndexedDB refuse to open', async ({ server, device }) => {
  const [person, officer] = [await device({ passkeys: 'prf' }), await device()];
  for (const page of [person, officer]) {
    await page.addInitScript(() => {
      for (const name of ['localStorage', 'sessionStorage', 'indexedDB']) {
        Object.defineProperty(window, name, {
          get() {
            throw new DOMException('Denied', 'SecurityError');
          },
        });
      }
    });
  }
  const { link } = await sendRequest(person, server);
  await openAsOfficer(officer, server, link);
  await deliver(officer, { 'a.csv': 'a' });
  await person.reload();
  await press(person, 'Unlock with passkey');
  expect((await downloadBy(person, 'Save a.csv')).bytes.toString()).toBe('a');
});

test('a passkey without PRF approves, and the page says that the sheet unlocks', async ({
  server,
  device,
}) => {
  const page = await device({ passkeys: 'plain' });
  const { recoveryCode, link } = await sendRequest(page, server);
  await expect(page.getByText('You will need your recovery sheet')).toBeVisible();

  await lockedAgain(page, server);
  await press(page, 'Unlock with passkey');
  await expectError(page, 'passkey-no-prf');
  await unlockWithCode(
    page,
    `${recoveryCode.slice(0, 3)}${recoveryCode[3] === 'X' ? 'Y' : 'X'}${recoveryCode.slice(4)}`,
  );
  await expect(page.getByText('There is a typo in the recovery code')).toBeVisible();
  await unlockWithCode(
    page,
    recoveryCode.toLowerCase().replaceAll('-', ' \n').replaceAll('0', 'O'),
  );
  await listed(page);

  await page.goto(link);
  await expect(page.getByText('A passkey approved this exact request')).toBeVisible();
});

test('a passkey that gives its PRF output only at get() still unlocks', async ({
  server,
  device,
}) => {
  const page = await device({ passkeys: 'prf' });
  await page.addInitScript(() => {
    if (!isSecureContext) return;
    const create = navigator.credentials.create.bind(navigator.credentials);
    navigator.credentials.create = async (options) =>
      Object.assign(await create(options), {
        getClientExtensionResults: () => ({ prf: { enabled: true } }),
      });
  });
  await sendRequest(page, server);
  await lockedAgain(page, server);
  await press(page, 'Unlock with passkey');
  await listed(page);
});

test('another PRF value never shows an empty vault, and unlocks after the code was used once', async ({
  server,
  device,
}) => {
  const page = await device({ passkeys: 'prf' });
  const { recoveryCode } = await sendRequest(page, server);
  await page.addInitScript(() => {
    if (!isSecureContext) return;
    PublicKeyCredential.prototype.getClientExtensionResults = () => ({
      prf: { results: { first: new Uint8Array(32).fill(7).buffer } },
    });
  });
  await lockedAgain(page, server);
  await press(page, 'Unlock with passkey');
  await expectError(page, 'passkey-unknown');
  await unlockWithCode(page, recoveryCode);
  await listed(page);

  await lockedAgain(page, server);
  await press(page, 'Unlock with passkey');
  await listed(page);
});

test('a returning person on a device without their passkey has a way on', async ({
  server,
  device,
}) => {
  const first = await device({ passkeys: 'prf' });
  const { recoveryCode } = await sendRequest(first, server);

  const second = await device({ passkeys: 'prf' });
  await fillQuestions(second, {
    ...REQUEST,
    company: 'Second Ltd',
    companyEmail: 'dpo@second.example',
  });
  await agree(second);
  await enterCode(second, server, REQUEST.email);
  await press(second, 'I have used Handback before');
  await unlockWithCode(second, recoveryCode);
  await press(second, 'Sign and send');
  await expectError(second, 'passkey-cancelled');
  await look(second, 'sign-no-passkey');
  await press(second, 'Create a passkey on this device');
  await expect(second.getByText('Sent. Second Ltd has until')).toBeVisible();

  for (const page of [first, second]) {
    await lockedAgain(page, server);
    await press(page, 'Unlock with passkey');
    await listed(page);
    await listed(page, 'Second Ltd');
  }
});

test('the printed sheet is one page, and its QR code holds the recovery code', async ({
  server,
  device,
}) => {
  test.skip(lacks('pdftoppm', 'zbarimg'));
  const page = await device({ passkeys: 'prf' });
  await fillQuestions(page);
  await agree(page);
  await enterCode(page, server, REQUEST.email);
  await press(page, 'Create a passkey');
  const code = await page.getByTestId('recovery-code').textContent();
  expect((await downloadBy(page, 'Save as a file')).bytes.toString()).toContain(code);

  const printed = { 'a.pdf': await page.pdf({ format: 'A4' }) };
  expect(runOn(printed, 'pdfinfo', 'a.pdf')).toMatch(/Pages: +1\n/);
  expect(
    runOn(
      printed,
      'sh',
      '-c',
      'pdftoppm -r 150 -singlefile a.pdf a && zbarimg -q --raw a.ppm',
    ).trim(),
  ).toBe(code);
});

test('an open vault with no requests says so', async ({ server, device }) => {
  const page = await device();
  await openVault(page, await seedPerson(server));
  await expect(page.getByText('You have no requests yet.')).toBeVisible();
  await look(page, 'cases-empty');
  await press(page, 'Lock');
  await page.reload();
  await expect(heading(page, 'Unlock your requests')).toBeVisible();
});
