import { writeFileSync } from 'node:fs';
import { handback } from '@/test/support/cli';
import { archiveOf } from '@/test/support/directory';
import { attachment } from '@/test/support/services';
import { lacks, pdfText } from '@/test/support/tools';
import { MIGRATION, SECRET_CREDENTIAL, walletFile } from '@/test/support/wallet-logs';
import {
  agree,
  choose,
  deliver,
  downloadBy,
  enterCode,
  expectError,
  expectVerdict,
  follow,
  heading,
  makeKeys,
  openAsOfficer,
  press,
  REQUEST,
  sendRequest,
  unlockWithCode,
} from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';
import { seedRequest } from './support/seed';
import { startServer } from './support/server';

async function openFile(page, bytes, passphrase) {
  await choose(page, 'Choose the file', 'export.jwe', bytes);
  await page.getByLabel('The file’s passphrase').fill(passphrase);
  await press(page, 'Open it');
}

async function backUp(page) {
  await page.goto('/cases#leave');
  await page.getByLabel('Full backup').check();
  const passphrase = await page.getByLabel('Passphrase for the file').inputValue();
  return [(await downloadBy(page, 'Save the full backup')).bytes, passphrase];
}

test('a person moves to a second instance, and carries on with the first one stopped', async ({
  server: first,
  device,
}, info) => {
  test.skip(lacks('pdftotext'));
  const before = await device();
  const { link } = await seedRequest(first, before);
  const key = await (await fetch(`${first.url}/.well-known/handback.json`)).text();
  await first.moveClock(new Date(Date.now() + 45 * 86_400_000).toISOString());
  const unanswered = await backUp(before);
  await look(before, 'leave');

  const officer = await device();
  await openAsOfficer(officer, first, link);
  await deliver(officer, { 'orders.csv': 'id\n1\n' });
  await before.goto('/cases');
  await follow(before, REQUEST.company);
  const copy = await downloadBy(before, 'Save an encrypted copy');
  const answered = await backUp(before);
  for (const page of [before, officer]) await page.close();
  await first.stop();

  const second = await startServer('production', {}, new Date(Date.now() + 50 * 86_400_000));
  try {
    const person = await device({ baseURL: second.url });
    await person.goto('/cases');
    await follow(person, 'Import it');
    await openFile(person, unanswered[0], 'not the passphrase');
    await expectError(person, 'passphrase-wrong');
    await look(person, 'import');
    await openFile(person, ...unanswered);
    await expect(person.getByText('Restore the log too?')).toBeVisible();
    await look(person, 'import-backup');
    await press(person, 'Keep it on this site');
    await press(person, 'Email me a code');
    await enterCode(person, second, REQUEST.email);
    await makeKeys(person);
    await expect(person.getByText('Kept.')).toBeVisible();

    await test.step('old evidence verifies', async () => {
      await press(person, 'Check the evidence');
      await expectVerdict(person, 'unconfirmed');
      await choose(person, 'Add a key, certificate or list', 'handback.json', key);
      await expect(person.getByText('signs with a key that you trust')).toBeVisible();
      await expect(person.getByText('No answer is recorded as of').first()).toBeVisible();
      await look(person, 'import-evidence');
    });

    await test.step('a complaint is made and logged', async () => {
      await press(person, 'Complain to an authority');
      await look(person, 'import-complaint');
      await press(person, 'Continue');
      await person.getByLabel('Country').selectOption('AT');
      await press(person, 'Make the complaint');
      const [pdf, trusted] = [info.outputPath('complaint.pdf'), info.outputPath('handback.json')];
      writeFileSync(pdf, (await downloadBy(person, 'Download the complaint (PDF)')).bytes);
      writeFileSync(trusted, key);
      const { status, json } = await handback(['verify', pdf, '--trust', trusted, '--json']);
      expect([status, json.stage]).toEqual([0, 'overdue']);
      await press(person, 'I have filed it');
      await expect(person.getByText('It is in your log.')).toBeVisible();
    });

    await test.step('a fresh request cites the first', async () => {
      await press(person, 'Send a fresh request that cites it');
      await expect(person.getByLabel('I agree')).toBeVisible();
      await look(person, 'import-again');
      await agree(person);
      await enterCode(person, second, REQUEST.email);
      await press(person, 'Sign and send');
      await expect(person.getByText(`Sent. ${REQUEST.company} has until`)).toBeVisible();
      const mail = await second.mail(REQUEST.companyEmail, /portability request/);
      expect(pdfText(attachment(mail, /pdf$/))).toContain(
        `through ${new URL(first.url).host}, under the reference ${/\/r\/(\w+)/.exec(link)[1]}`,
      );
    });

    await test.step('the log goes on from the old one', async () => {
      await person.goto('/cases#log');
      await expect(person.locator('.log-row strong')).toHaveText([
        /^Mail/,
        /^Request signed/,
        /^Complaint filed/,
        /^Import/,
        /^Mail/,
        /^Request signed/,
      ]);
      await person.locator('.log-row summary').last().click();
      await look(person, 'log');
      await person.getByLabel('Company or reference').fill('datenschutz');
      expect((await downloadBy(person, 'Export 1 entry')).name).toBe('handback-log.jwe');
    });

    await test.step('a saved delivery opens, with the key that was kept', async () => {
      await follow(person, 'All requests');
      await press(person, 'Open a saved delivery');
      await choose(person, 'Choose the encrypted copy', copy.name, copy.bytes);
      expect((await downloadBy(person, 'Save orders.csv')).bytes.toString()).toBe('id\n1\n');
      await look(person, 'cases-moved');
      await follow(person, 'open that file');
      await openFile(person, ...answered);
      await expect(heading(person, REQUEST.company)).toBeVisible();
      await expect(person.getByText('Send a fresh request')).toHaveCount(0);
    });
  } finally {
    await second.close();
  }
});

test('a wallet’s export leads to a request to those who got the data', async ({
  server,
  device,
}, info) => {
  writeFileSync(info.outputPath('directory.tgz'), archiveOf());
  await handback(['directory', 'import', info.outputPath('directory.tgz')], {
    HANDBACK_DATA_DIR: server.dataDir,
  });
  const person = await device();
  const methods = new Set();
  person.on('request', (request) => methods.add(request.method()));
  await person.goto('/import');
  await openFile(person, await walletFile(MIGRATION, 'short'), 'short');
  await expect(person.locator('li.card h3')).toHaveText(['<b>Hotel</b> Seeblick', REQUEST.company]);
  await expect(person.getByText('gives the contact rezeption@seeblick.example')).toBeVisible();
  expect(await person.content()).not.toContain(SECRET_CREDENTIAL);
  await look(person, 'import-wallet');
  await press(person, `Ask ${REQUEST.company} for your data`);
  await press(person, 'Continue');
  // Only the directory knows that this company needs a customer number.
  await expect(person.getByLabel('Kind of detail').first()).toHaveValue('Kundennummer');
  expect([...methods]).toEqual(['GET']);
});

test('a passkey is removed and the recovery code replaced', async ({ server, device }) => {
  const person = await device({ passkeys: 'prf' });
  const { recoveryCode } = await sendRequest(person, server);
  await person.goto('/cases#keys');
  await look(person, 'keys');
  await press(person, 'Remove passkey 1');
  await press(person, 'Yes, remove it');
  await expect(person.getByText('You have none.')).toBeVisible();
  await press(person, 'Make a new recovery sheet');
  const next = await person.getByTestId('recovery-code').textContent();
  await press(person, 'I have kept it');
  await person.getByLabel('Recovery code').fill(next);
  await press(person, 'Replace the recovery code');
  await expect(person.getByText('Replaced. Destroy the old sheet.')).toBeVisible();

  await follow(person, 'All requests');
  await press(person, /^Lock/);
  await press(person, 'Unlock with passkey');
  await expectError(person, 'passkey-unknown');
  await unlockWithCode(person, recoveryCode);
  await expect(person.locator('[data-code=slot-unknown]')).toBeVisible();
  await unlockWithCode(person, next);
  await follow(person, REQUEST.company);
  await expect(person.getByText(`Sent. ${REQUEST.company} has until`)).toBeVisible();
});
