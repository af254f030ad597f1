import { linkIn } from '@/test/support/services';
import {
  agree,
  alert,
  deliver,
  downloadBy,
  enterCode,
  expectError,
  heading,
  press,
  reachSigning,
  REQUEST,
  unlockWithCode,
} from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';
import { seedRequest } from './support/seed';

test.use({ mode: 'try-out' });

const COMPANY = 'privacy@practice-company.example';
const PERSON = 'erika@person.example';

test('one person plays both parts with no configuration, and every view is accessible', async ({
  server,
  device,
}) => {
  const page = await device({ passkeys: 'prf' });
  await page.goto('/');
  await expect(page.getByText('Try-out mode: nothing leaves this computer')).toBeVisible();
  await look(page, 'front');
  await page.getByRole('link', { name: 'Request your data' }).click();

  await press(page, 'Continue');
  await expect(alert(page)).toBeFocused();
  await expect(alert(page).getByRole('link')).toHaveCount(3);
  await look(page, 'company-problems');
  await press(page, 'Use the practice company');
  await press(page, 'Continue');
  await page.getByLabel('Your full name').fill('Erika Mustermann');
  await page.getByLabel('Your email address').fill(PERSON);
  await page.getByLabel('Kind of detail').fill('Customer number');
  await page.getByLabel('Number or name').fill('K-204711');
  await look(page, 'you');
  await press(page, 'Continue');
  await page.getByLabel('Only some kinds').check();
  await page.getByLabel('Orders, payments').check();
  await page.getByLabel('Location data').check();
  await page.getByLabel('Also ask what else').check();
  await look(page, 'data');
  await press(page, 'Continue');
  await expect(heading(page, 'Check your request')).toBeVisible();
  await look(page, 'review');
  await agree(page);

  await page.getByLabel('Code from the email').fill('0000 0000');
  await press(page, 'Confirm');
  await expectError(page, 'code-wrong');
  await look(page, 'code');
  await enterCode(page, server, PERSON);
  await expect(heading(page, 'only you can open')).toBeVisible();
  await look(page, 'keys');
  await press(page, 'Create a passkey');
  const code = await page.getByTestId('recovery-code').textContent();
  await look(page, 'sheet');
  await press(page, 'I have kept it');
  await page.getByLabel('Recovery code').fill(code);
  await look(page, 'sheet-check');
  await press(page, 'Check the code');
  await expect(heading(page, 'Sign and send')).toBeVisible();
  await look(page, 'sign');
  await press(page, 'Sign and send');
  await expect(page.getByText('Sent. Practice Company Ltd has until')).toBeVisible();
  await look(page, 'case-waiting');

  const mailbox = await page.context().newPage();
  await mailbox.goto('/mailbox');
  await press(mailbox, /portability request/);
  await look(mailbox, 'mailbox');
  const [officer] = await Promise.all([
    page.context().waitForEvent('page'),
    mailbox.getByRole('link', { name: '/r/' }).click(),
  ]);
  await expect(officer.getByText('This is a practice request')).toBeVisible();
  await look(officer, 'answer');
  await press(officer, 'Go to the answer');
  await expect(officer.getByRole('button', { name: 'Email me a code' })).toBeInViewport();
  await press(officer, 'Email me a code');
  await enterCode(officer, server, COMPANY);
  await officer
    .getByLabel('Choose files')
    .setInputFiles({ name: 'trips.json', mimeType: 'application/json', buffer: Buffer.from('[]') });
  await expect(officer.getByRole('button', { name: /^Encrypt and send/ })).toBeVisible();
  await look(officer, 'answer-files');
  await deliver(officer, { 'orders.csv': 'id,amount\n1,12.50\n'.repeat(900) });
  await look(officer, 'answer-delivered');

  await page.bringToFront();
  await expect(page.getByText('Practice Company Ltd has sent your data.')).toBeVisible();
  expect((await downloadBy(page, 'Save trips.json')).bytes.toString()).toBe('[]');
  await look(page, 'case-delivered');
  await press(page, 'Delete data');
  await look(page, 'delete-dialog');
  await press(page, 'Yes, delete the data');
  await expect(page.getByText('You deleted the data')).toBeVisible();
  await expect(page.getByRole('button', { name: 'Save all as ZIP' })).toHaveCount(0);

  await page.getByRole('link', { name: 'All requests' }).click();
  await expect(page.getByText('Answered', { exact: true })).toBeVisible();
  await look(page, 'cases');
  await press(page, 'Delete everything');
  await press(page, 'Yes, delete everything');
  await expect(page.getByText('Everything that those keys opened is deleted')).toBeVisible();
  await unlockWithCode(page, code);
  await expectError(page, 'slot-unknown');
  await look(page, 'unlock');

  await officer.reload();
  await expectError(officer, 'case-deleted');
  await look(officer, 'answer-deleted');
});

test('a bounced request starts no clock, and can be corrected', async ({ server, device }) => {
  const page = await device();
  await reachSigning(page, server, { ...REQUEST, companyEmail: 'nobody@acme.example' });
  await press(page, 'Sign and send');
  await expect(page.getByText('No deadline is running.')).toBeVisible();
  await expect(page.getByText('The mail server said: 550 5.1.1 No such mailbox')).toBeVisible();
  await expect(page.getByText('Last day to answer')).toHaveCount(0);
  await look(page, 'case-bounced');
  const reference = new URL(page.url()).hash.slice(1);

  await press(page, 'Check it and send again');
  await expect(page.getByLabel('Company name')).toHaveValue(REQUEST.company);
  await page.getByLabel('Its email address').fill(REQUEST.companyEmail);
  for (const next of [
    'How does the company know you?',
    'What do you want back?',
    'Check your request',
  ]) {
    await press(page, 'Continue');
    await expect(heading(page, next)).toBeVisible();
  }
  await agree(page);
  await press(page, 'Sign and send');
  await expect(page.getByText(`Sent. ${REQUEST.company} has until`)).toBeVisible();

  await page.goto(linkIn((await server.mail(REQUEST.companyEmail, /portability/)).text));
  await expect(page.getByText(reference)).toBeVisible();
});

test('the clock can be skipped past a deadline, and stays there after a restart', async ({
  server,
  device,
}) => {
  const page = await device();
  await seedRequest(server, page);
  await press(page, /^Skip ahead/);
  await expect(page.getByText('No answer has come')).toBeVisible();
  await server.stop();
  await server.start();
  await page.reload();
  await press(page, 'Send a reminder');
  await server.mail(REQUEST.companyEmail, /^Reminder/);
});

test('the address 127.0.0.1 leads to localhost, where passkeys work', async ({
  server,
  device,
}) => {
  const page = await device();
  await page.goto(`${server.url.replace('localhost', '127.0.0.1')}/request`, {
    waitUntil: 'commit',
  });
  await expect(page).toHaveURL(`${server.url}/request`);
});
