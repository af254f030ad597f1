import { createHash, randomBytes } from 'node:crypto';
import { handback } from '@/test/support/cli';
import { attachment, codeIn, linkIn } from '@/test/support/services';
import { described, filesIn, lacks, pdfText, runOn } from '@/test/support/tools';
import {
  downloadBy,
  heading,
  openAsOfficer,
  press,
  REQUEST,
  sendRequest,
  unlockWithCode,
  unzip,
  wipeStorage,
  writeFolder,
} from './support/actions';
import { expect, test } from './support/fixtures';

const FILES = {
  'export/orders.csv': Buffer.from('\ufeffid;amount\r\n1;12,50\r\n'),
  'export/profile.json': Buffer.from('{"name":"Erika"}\n'),
  'export/empty.txt': Buffer.alloc(0),
  'export/φωτογραφίες/旅行 2026.txt': Buffer.from('Καλημέρα'),
  'export/archive.bin': randomBytes(30_000_000),
};

const digests = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([path, bytes]) => [
      path,
      createHash('sha256').update(bytes).digest('hex'),
    ]),
  );

test('a request goes out, and its answer comes back byte for byte', async ({
  server,
  device,
}, info) => {
  const person = await device({ passkeys: 'prf' });
  const { recoveryCode, link, mail } = await sendRequest(person, server);
  expect(mail.parsed.replyTo[0].address).toBe(REQUEST.email);

  const copy = await server.mail(REQUEST.email, /^Sent:/);
  expect(attachment(copy, /\.pdf$/)).toEqual(attachment(mail, /\.pdf$/));
  expect(Buffer.from(attachment(copy, /\.ics$/)).toString()).toContain('BEGIN:VEVENT');

  const officer = await device();
  await openAsOfficer(officer, server, link);
  await expect(heading(officer, `${REQUEST.name} asks for their data`)).toBeVisible();
  await expect(officer.getByText(REQUEST.customerNumber)).toBeVisible();
  await expect(officer.getByText('A passkey approved this exact request')).toBeVisible();
  writeFolder(info.outputPath('upload'), FILES);
  await officer.getByLabel('Choose a folder').setInputFiles(info.outputPath('upload/export'));
  await press(officer, /^Encrypt and send 5 files/);
  const receipt = await downloadBy(officer, 'Download the receipt (PDF)');

  const notification = await server.mail(REQUEST.email, /Your data has arrived/);

  await test.step('with the passkey, after site storage was wiped', async () => {
    await wipeStorage(person, server);
    await person.goto(linkIn(notification.text));
    await press(person, 'Unlock with passkey');
    const archive = await downloadBy(person, 'Save all as ZIP');
    expect(digests(described(await unzip(archive.bytes)))).toEqual(digests(FILES));
  });

  await test.step('on another device, with only the recovery code', async () => {
    const other = await device();
    await other.goto('/cases');
    await unlockWithCode(other, recoveryCode);
    await other.getByRole('link', { name: REQUEST.company }).click();
    const archive = await downloadBy(other, 'Save all as ZIP');
    expect(digests(described(await unzip(archive.bytes)))).toEqual(digests(FILES));

    const single = await downloadBy(other, 'Save export/φωτογραφίες/旅行 2026.txt');
    expect(single).toEqual({ name: '旅行 2026.txt', bytes: Buffer.from('Καλημέρα') });
  });

  await test.step('from the browser to the command line, and back', async () => {
    const env = {
      HANDBACK_RECOVERY_CODE: recoveryCode,
      HANDBACK_STATE_DIR: info.outputPath('state'),
    };
    const { json } = await handback(
      ['fetch', server.url, '--to', info.outputPath('backup'), '--json'],
      env,
    );
    expect(digests(described(filesIn(json.saved[0].folder)))).toEqual(digests(FILES));

    const respond = [
      'respond',
      link,
      info.outputPath('upload/export/orders.csv'),
      '--receipts',
      info.outputPath(),
    ];
    expect((await handback(respond, env)).stderr).toContain('HANDBACK_ANSWER_CODE');
    const code = codeIn((await server.mail(REQUEST.companyEmail, /^Code/)).text);
    expect((await handback(respond, { ...env, HANDBACK_ANSWER_CODE: code })).status).toBe(0);
    expect((await downloadBy(person, 'Save orders.csv')).bytes).toEqual(FILES['export/orders.csv']);
  });

  await test.step('the browser’s PDFs hold up in others’ tools', async (step) => {
    step.skip(lacks('pdfsig', 'pdftotext'));
    const report = runOn({ 'a.pdf': attachment(mail, /\.pdf$/) }, 'pdfsig', '-nocert', 'a.pdf');
    expect(report).toContain('Signature is Valid');
    expect(report).toContain('Total document signed');
    const text = pdfText(receipt.bytes);
    expect(text).toContain('export/archive.bin (30,000,000 bytes)');
    expect(text).toMatch(/Submitted to OpenTimestamps/);
  });
});
