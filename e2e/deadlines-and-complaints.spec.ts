import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import PostalMime from 'postal-mime';
import { startAuthority } from '@/test/support/authority';
import { handback } from '@/test/support/cli';
import { attachment } from '@/test/support/services';
import { lacks, pdfText, runOn } from '@/test/support/tools';
import {
  alert,
  choose,
  deliver,
  downloadBy,
  expectError,
  expectVerdict,
  follow,
  giveAnswer,
  heading,
  openAsOfficer,
  press,
  REQUEST,
  sendRequest,
} from './support/actions';
import { expect, test as base } from './support/fixtures';
import { look } from './support/look';
import { seedRequest } from './support/seed';

base.skip(lacks('openssl', 'pdftotext'));

// Every case starts on 5 March 2026, in Germany. One month later is Easter Sunday, so the last day
// is 7 April.
const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  authority: async ({}, use) => {
    const authority = await startAuthority();
    await use(authority);
    authority.close();
  },
  settings: ({ authority }, use) => use({ HANDBACK_TSA_URL: authority.url }),
  clock: '2026-03-05T09:30:00Z',
});

const offeredGrounds = (page) => page.getByRole('group', { name: 'Grounds' }).locator('strong');

async function saveLink(page, name, path) {
  const [download] = await Promise.all([page.waitForEvent('download'), follow(page, name)]);
  await download.saveAs(path);
  return path;
}

async function makeComplaint(page) {
  await press(page, 'Continue');
  await page.getByLabel('Country').selectOption('AT');
  await press(page, 'Make the complaint');
  return (await downloadBy(page, 'Download the complaint (PDF)')).bytes;
}

test('silence, a reminder, a complaint, and the same verdict everywhere once the server is gone', async ({
  server,
  device,
  authority,
}, info) => {
  const person = await device({ passkeys: 'prf' });
  await sendRequest(person, server);
  await expect(person.getByText('has until 7 April 2026')).toBeVisible();
  await person.getByText('How the deadline is worked out').click();
  await expect(person.getByText('is a public holiday (Easter Monday)')).toBeVisible();
  await expect(person.getByText('nothing from the company confirms it')).toBeVisible();
  await expect(person.getByRole('link', { name: 'Complain to an authority' })).toHaveCount(0);

  await server.moveClock('2026-04-08T08:00:00Z');
  await expect(
    person.getByText('No answer has come, and the last day was 7 April 2026'),
  ).toBeVisible();
  await look(person, 'case-overdue');
  await press(person, 'Send a reminder');
  expect((await server.mail(REQUEST.companyEmail, /^Reminder/)).text).toContain(
    'ended with 7 April 2026',
  );
  await server.mail(REQUEST.email, /^Sent: your message/);

  await server.moveClock('2026-04-20T08:00:00Z');
  await person.reload();
  await follow(person, 'Prepare a complaint');
  await expect(offeredGrounds(person)).toHaveText(['No answer']);
  await look(person, 'complaint-grounds');
  await press(person, 'Continue');
  await person.getByLabel('Where the infringement took place').check();
  await press(person, 'Make the complaint');
  await expectError(person, 'authority-missing');
  await person.getByLabel('German state').selectOption('DE-BY');
  await look(person, 'complaint-authority');
  await press(person, 'Make the complaint');
  const complaint = await downloadBy(person, 'Download the complaint (PDF)');
  await look(person, 'complaint-filing');
  const draft = await PostalMime.parse((await downloadBy(person, /ready email/)).bytes);
  expect(draft.to[0].address).toBe('poststelle@lda.bayern.de');
  expect(Buffer.from(attachment({ parsed: draft }, /pdf$/)).equals(complaint.bytes)).toBe(true);
  await press(person, 'I have filed it');
  await expect(person.getByText('The authority has until 20 July 2026')).toBeVisible();
  await look(person, 'case-complained');

  const handler = await device();
  await handler.goto('/verify');
  const verifier = await saveLink(
    handler,
    'Download the offline verifier',
    info.outputPath('verifier.html'),
  );
  const key = await saveLink(handler, 'Download this site’s key', info.outputPath('handback.json'));
  const requests = [];
  handler.on(
    'request',
    (request) => !/_next\/static|^file:|^data:/.test(request.url()) && requests.push(request.url()),
  );
  await choose(handler, 'Choose a file', complaint.name, complaint.bytes);
  await expectVerdict(handler, 'unconfirmed');
  await look(handler, 'verify-unconfirmed');
  await choose(handler, 'Add a key, certificate or list', 'authority.pem', authority.pem());
  await expectVerdict(handler, 'valid');

  await person.close();
  await server.stop();
  await handler.context().setOffline(true);
  await handler.goto(pathToFileURL(verifier).href);
  await choose(handler, 'Choose a file', complaint.name, complaint.bytes);
  await expectVerdict(handler, 'unconfirmed');
  await choose(handler, 'Add a key, certificate or list', 'authority.pem', authority.pem());
  await expect(handler.getByText('1 certificate,')).toBeVisible();
  await expectVerdict(handler, 'unconfirmed');
  await handler.getByLabel('Add a key, certificate or list').setInputFiles(key);
  await expectVerdict(handler, 'valid');
  await look(handler, 'verify-offline');
  expect(requests).toEqual([]);

  const [file, certificate] = [info.outputPath('complaint.pdf'), info.outputPath('authority.pem')];
  writeFileSync(file, complaint.bytes);
  writeFileSync(certificate, authority.pem());
  const { status, json } = await handback([
    'verify',
    file,
    '--trust',
    key,
    '--trust',
    certificate,
    '--json',
  ]);
  expect([status, json.verdict, json.stage, json.deadline.lastDay]).toEqual([
    0,
    'valid',
    'overdue',
    '2026-04-07',
  ]);
  expect(json.events.map(({ type }) => type)).toEqual(['created', 'sent', 'reminded', 'relayed']);
  expect((await handler.locator('.icon-list li').allTextContents()).sort()).toEqual(
    json.checks.map(({ detail }) => detail).sort(),
  );

  const printed = await handler.pdf({ format: 'A4', path: info.outputPath('report.pdf') });
  expect(runOn({ 'a.pdf': printed }, 'pdfinfo', 'a.pdf')).toMatch(/Pages: +[123]\n/);
  expect(pdfText(printed)).toMatch(
    /Valid.*the last day was 7 April 2026.*Chronology.*ON THE OPERATOR’S WORD/,
  );
  expect(pdfText(printed)).not.toContain('Drop a file');

  await handler
    .getByLabel('Choose a file')
    .setInputFiles('test/vectors/v1/invalid/shortened-chain.zip');
  await expectVerdict(handler, 'invalid');
  await expect(handler.getByText('Mustermann')).toHaveCount(0);
  await look(handler, 'verify-invalid');
});

test('a question about identity pauses the clock, and a valid extension moves it on both pages', async ({
  server,
  device,
}) => {
  const [person, officer] = [await device(), await device()];
  const { link } = await seedRequest(server, person);
  const firstReminder = Buffer.from(
    attachment(await server.mail(REQUEST.email, /^Sent:/), /ics$/),
  ).toString();
  await openAsOfficer(officer, server, link);
  await giveAnswer(officer, 'Ask for proof of identity', 'Please send a copy of your passport.');
  await server.mail(REQUEST.email, /^News/);

  await server.moveClock('2026-03-09T10:00:00Z');
  await person.reload();
  await follow(person, /^Reply$/);
  await press(person, '“Send an ID copy”');
  await person.reload();
  await expect(person.getByLabel('Your message')).toHaveValue(/generally disproportionate/);
  await look(person, 'reply');
  await press(person, 'Sign and send');
  await expect(person.getByText('has until 9 April 2026')).toBeVisible();

  await officer.reload();
  await expect(
    officer.getByText('send a code through a channel that you already hold'),
  ).toBeVisible();
  await officer.getByLabel('Extend the deadline').check();
  await press(officer, 'Encrypt and send');
  await expectError(officer, 'text-missing');
  await look(officer, 'answer-extend');
  await giveAnswer(
    officer,
    'Extend the deadline',
    'Your data is spread over <b>three</b> systems.',
  );
  await expect(officer.getByText('Please answer by 9 June 2026')).toBeVisible();
  expect(pdfText((await downloadBy(officer, 'Download the receipt (PDF)')).bytes)).toContain(
    'spread over <b>three</b> systems',
  );

  await expect(person.getByText('now has until 9 June 2026')).toBeVisible();
  await expect(person.getByText('spread over <b>three</b> systems')).toBeVisible();
  await person.getByText('How the deadline is worked out').click();
  await expect(
    person.getByText('Without that pause, the last day would be 5 June 2026'),
  ).toBeVisible();
  await look(person, 'case-extended');
  const reminder = (await downloadBy(person, 'Put the deadline in your calendar')).bytes.toString();
  expect(reminder).toContain(/^UID:.*$/m.exec(firstReminder)[0]);
  expect(reminder).toMatch(/SEQUENCE:[1-9][^]*DTSTART;VALUE=DATE:20260609/);

  await press(person, 'Withdraw');
  await press(person, 'Yes, withdraw it');
  await server.mail(REQUEST.companyEmail, /^Withdrawn/);
  await officer.reload();
  await expect(officer.getByText('It needs no answer.')).toBeVisible();
  await expect(heading(officer, 'Your answer')).toHaveCount(0);
});

test('a late extension moves nothing, and a refusal changes the grounds', async ({
  server,
  device,
}) => {
  const [person, officer] = [await device(), await device()];
  const { link } = await seedRequest(server, person);
  await server.moveClock('2026-04-08T08:00:00Z');
  await openAsOfficer(officer, server, link);
  await giveAnswer(officer, 'Extend the deadline', 'We are busy.');
  await expect(officer.getByText('An answer was due by 7 April 2026')).toBeVisible();
  await person.reload();
  await follow(person, 'Prepare a complaint');
  await expect(offeredGrounds(person)).toHaveText(['No answer', 'An invalid extension']);

  await giveAnswer(officer, 'Refuse', 'It is not our policy.');
  await follow(person, 'Back to the request');
  await expect(person.getByText('has refused your request')).toBeVisible();
  await look(person, 'case-refused');
  await follow(person, 'Prepare a complaint');
  await expect(offeredGrounds(person)).toHaveText([
    'A late answer',
    'An invalid extension',
    'A refusal without proper reasons',
  ]);
  await person.getByLabel('A refusal without proper reasons').check();
  const text = pdfText(await makeComplaint(person));
  expect(text).toMatch(
    /1\. A late answer.*2\. An invalid extension.*The record below supports this\. 3\. A refusal.*This is my own account.*It is not our policy/,
  );
  expect(text).not.toContain('A fee');
});

test('a company’s receipt rebuts a false “never answered”', async ({
  server,
  device,
  authority,
}, info) => {
  const [person, officer] = [await device(), await device()];
  const { link } = await seedRequest(server, person);
  await expect(person.getByText('Has an authority’s timestamp')).toHaveCount(2);
  const early = await downloadBy(person, 'Download the evidence (ZIP)');

  await server.moveClock('2026-03-20T10:00:00Z');
  await openAsOfficer(officer, server, link);
  await deliver(officer, { 'orders.csv': 'id\n1\n' });
  const receipt = await downloadBy(officer, 'Download the receipt (PDF)');

  await person.reload();
  const copy = await downloadBy(person, 'Save an encrypted copy');
  await person.getByText('Technical details', { exact: true }).click();
  const caseKey = await downloadBy(person, 'Export the private key');
  await press(person, 'Delete this request');
  await press(person, 'Yes, delete the request');
  await expect(person.getByText('You have no requests yet.')).toBeVisible();

  // The person presents the bundle from before the answer. It is valid, but does not prove that the
  // company never answered.
  const handler = await device();
  await handler.goto('/verify');
  await choose(handler, 'Choose a file', early.name, early.bytes);
  await choose(handler, 'Add a key, certificate or list', 'authority.pem', authority.pem());
  await expectVerdict(handler, 'valid');
  await expect(handler.getByText(/No answer is recorded as of 2026-03-05/).first()).toBeVisible();

  await choose(handler, 'Choose a file', receipt.name, receipt.bytes);
  await expect(
    handler.getByText('delivered data on 20 March 2026. That was within the time allowed').first(),
  ).toBeVisible();
  await expect(handler.getByText('listed 1 file: “orders.csv”')).toBeVisible();
  await expectVerdict(handler, 'valid');

  await test.step('the offline file opens the saved copy with the exported key', async () => {
    const verifier = await saveLink(
      handler,
      'Download the offline verifier',
      info.outputPath('verifier.html'),
    );
    await server.stop();
    await handler.goto(pathToFileURL(verifier).href);
    await choose(handler, 'Choose the encrypted copy', early.name, early.bytes);
    await choose(
      handler,
      'Choose the private key',
      caseKey.name,
      Buffer.from(`\ufeff${caseKey.bytes.toString().replaceAll('\n', '\r\n')}`, 'utf16le'),
    );
    await expectError(handler, 'not-saved-delivery');
    await choose(handler, 'Choose the encrypted copy', copy.name, copy.bytes);
    expect((await downloadBy(handler, 'Save orders.csv')).bytes.toString()).toBe('id\n1\n');
  });
});

test('an answer by the company’s own mail keeps the case true', async ({ server, device }) => {
  const person = await device();
  await seedRequest(server, person);
  await server.moveClock('2026-04-10T08:00:00Z');
  await person.reload();
  await follow(person, 'Record a mail, letter or call');
  await person.getByLabel('It sent my data').check();
  await person.getByLabel('On which day?').fill('2026-05-01');
  await choose(person, 'Choose a file', 'reply.eml', 'not a mail');
  await expectError(person, 'file-not-mail-or-pdf');
  const mail = 'From: privacy@acme.example\nSubject: Your data\n\nSee your account.\n';
  await choose(person, 'Choose a file', 'reply.eml', mail);
  await expect(person.getByText('reply.eml')).toBeVisible();
  await press(person, 'Add to the record');
  await expect(alert(person)).toContainText('from 5 March 2026 to 10 April 2026');
  await person.getByLabel('On which day?').fill('2026-03-30');
  await look(person, 'note');
  await press(person, 'Add to the record');

  await expect(person.getByText('is reported to have answered outside Handback')).toBeVisible();
  await expect(person.getByText('This rests on your own word.')).toBeVisible();
  expect((await downloadBy(person, 'Save the file')).bytes.toString()).toBe(mail);
  await press(person, 'Take this note back');
  await expect(person.getByText('No answer has come')).toBeVisible();
  await press(person, 'Mark as settled');
  await press(person, 'Yes, it is settled');
  await expect(person.getByText('You marked this case as settled.')).toBeVisible();
  await look(person, 'case-settled');
});
