import { randomBytes } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { eventsOfType } from '@/lib/core/events/chain';
import { readStored } from '@/test/support/deliveries';
import { RECEIVER } from '@/test/support/inbox';
import { lacks, pdfText } from '@/test/support/tools';
import {
  choose,
  deliver,
  downloadBy,
  enterCode,
  expectError,
  giveAnswer,
  heading,
  newTab,
  openAsOfficer,
  press,
  returnTo,
  see,
  seeNo,
} from './support/actions';
import { expect, test as base } from './support/fixtures';
import { look } from './support/look';
import { seedInbox, seedRequest } from './support/seed';

const test = base.extend({
  seeded: async ({ server }, use) => use(await seedRequest(server)),
  officer: async ({ server, device, seeded }, use) => {
    const page = await device();
    await openAsOfficer(page, server, seeded.link);
    await use(page);
  },
});

async function eventsOf({ own }) {
  return (await own.record(await own.vault.api.call('describeInstance', {}))).chain;
}

test('the page shows a colleague’s answer by itself, with its outcome and date', async ({
  seeded,
  officer,
}) => {
  await seeded.deliver('a.csv', 'n\n1\n');
  await see(officer, /^The data was delivered on \d+ \w+ 20\d\d\.$/);
});

test('an answer on an outdated view is refused, and one that contradicts is asked about', async ({
  seeded,
  officer,
}) => {
  await officer.getByLabel('We hold no data').check();
  await officer.getByLabel('Your message').fill('Nothing under that name.');
  // A colleague's delivery arrives after the officer presses send, but before the server gets the
  // answer.
  await officer.route(
    '**/answers',
    (route) => seeded.deliver('a.csv', 'n\n1\n').then(() => route.continue()),
    { times: 1 },
  );
  await press(officer, 'Encrypt and send');
  await expectError(officer, 'answer-outdated');
  await see(officer, 'The data was delivered on');
  await expect(officer.getByLabel('Your message')).toHaveValue('Nothing under that name.');

  await press(officer, 'Encrypt and send');
  await expect(officer.getByRole('dialog')).toContainText('The data was delivered on');
  await look(officer, 'answer-contradicts');
  await press(officer, 'No, go back');
  expect(eventsOfType(await eventsOf(seeded), 'no-data')).toEqual([]);
  await press(officer, 'Encrypt and send');
  await press(officer, 'Send it all the same');
  await see(officer, 'the answer was that no data is held');
  await see(officer, 'Before that: The data was delivered on');
});

test('a draft stays with its kind of answer', async ({ officer }) => {
  await officer.getByLabel('Extend the deadline').check();
  await officer.getByLabel('Your message').fill('Three systems.');
  await officer.getByLabel('Refuse').check();
  await expect(officer.getByLabel('Your message')).toHaveValue('');
  await officer.getByLabel('Extend the deadline').check();
  await expect(officer.getByLabel('Your message')).toHaveValue('Three systems.');
});

test('an account code ends with a refusal', async ({ officer }) => {
  await officer.getByLabel('Check the account').check();
  await officer.getByLabel('Your message').fill('The inbox in our app.');
  await press(officer, 'Make a code');
  await expect(officer.getByTestId('account-code')).toBeVisible();
  await giveAnswer(officer, 'Refuse', 'It is not our policy.');
  await expect(officer.getByTestId('account-code')).toHaveCount(0);
  await seeNo(officer, 'has not been entered yet');
});

test('after an extension, both pages also give the last day for a refusal', async ({
  server,
  device,
}) => {
  const [person, officer] = [await device(), await device()];
  const seeded = await seedRequest(server, person);
  const [, firstDay] = /has until (.*)\./.exec(await person.getByText('has until').textContent());
  await seeded.answer('extended', 'Three systems.');
  await returnTo(person);
  await officer.goto(seeded.link);
  for (const page of [person, officer])
    await see(page, `the last day for one is still ${firstDay}`);

  await openAsOfficer(officer, server, seeded.link);
  await officer.getByLabel('Extend the deadline').check();
  await see(officer, 'A second notice does not move the deadline');

  await seeded.answer('refused', 'It is excessive.');
  await returnTo(person);
  await see(person, 'has refused your request');
  await seeNo(person, 'the last day for one');
});

test('a later receipt is whole in the browser that answered, and elsewhere claims only what it holds', async ({
  seeded,
  officer,
  device,
}) => {
  test.skip(lacks('pdftotext'));
  await deliver(officer, { 'orders.csv': 'id\n1\n' });
  const later = await newTab(officer, seeded.link);
  await officer.close();
  const whole = await downloadBy(later, 'Receipt');
  expect(pdfText(whole.bytes)).toMatch(
    /privacy@acme\.example, confirmed by a code.*orders\.csv.*which files the sender listed/,
  );

  const elsewhere = await device();
  await elsewhere.goto(seeded.link);
  const text = pdfText((await downloadBy(elsewhere, 'Receipt')).bytes);
  expect(text).toContain('This copy does not hold the text or the list of files');
  expect(text).not.toMatch(/orders\.csv|which files the sender listed|from which mailbox/);

  await elsewhere.goto('/verify');
  await choose(elsewhere, 'Choose a file', whole.name, whole.bytes);
  await see(elsewhere, 'The visible pages are as their author signed them');
});

test('“Forget this browser” reaches every tab, and takes the copies along', async ({
  seeded,
  officer,
}) => {
  test.skip(lacks('pdftotext'));
  await giveAnswer(officer, 'Confirm receipt', 'Ticket 4711');
  const other = await newTab(officer, seeded.link);
  await see(other, 'This browser is confirmed');
  await press(officer, 'Forget this browser');
  await press(officer, 'Yes, forget it');
  await see(other, 'First show that you answer for the company');
  await seeNo(other, 'How do you want to answer?');
  await returnTo(other);
  await seeNo(other, 'Ticket 4711');
  await seeNo(officer, 'Ticket 4711');
});

test('a tagged upload goes on where it stopped, with its tags', async ({
  seeded,
  officer,
}, info) => {
  mkdirSync(info.outputDir, { recursive: true });
  const files = { 'a.csv': 'name,score\nErika,7\n', 'b.bin': randomBytes(9_000_000) };
  for (const [name, content] of Object.entries(files))
    writeFileSync(info.outputPath(name), content);
  const pick = () =>
    officer
      .getByLabel('Choose files')
      .setInputFiles(Object.keys(files).map((name) => info.outputPath(name)));
  await pick();
  await officer.getByText('Look at the files, and tag them').click();
  await officer.getByRole('button', { name: /^a\.csv/ }).click();
  await officer.locator('#tag-type').selectOption({ index: 1 });
  const sent = [];
  officer.on(
    'response',
    (response) => /\/segments\//.test(response.url()) && sent.push(response.url().at(-1)),
  );
  await officer.route('**/segments/1', (route) => route.abort());
  await press(officer, /^Encrypt and send 3 files/);
  await expect.poll(() => sent).toEqual(['0']);

  officer.on('dialog', (dialog) => dialog.accept());
  await officer.reload();
  await officer.unroute('**/segments/1');
  await see(officer, 'was not finished');
  await pick();
  await press(officer, /^Encrypt and send 3 files/);
  await see(officer, /^Delivered on/);
  await officer.getByLabel('Choose files').waitFor();
  await seeNo(officer, 'was not finished');
  expect(sent).toEqual(['0', '1']);
  const [event] = eventsOfType(await eventsOf(seeded), 'delivered');
  const { 'handback-tags.json': tags } = await readStored(await seeded.own.delivery(event));
  expect(JSON.parse(tags).tags).toEqual([{ file: 'a.csv', type: expect.any(String) }]);
});

test('a receiver that has deleted its inbox is reported before anything is sent', async ({
  server,
  device,
}) => {
  const [officer, inbox] = [await device(), await seedInbox(server)];
  const { link } = await seedRequest(server, undefined, { receiver: inbox.offer.receiver });
  await inbox.delete();
  await openAsOfficer(officer, server, link);
  await see(officer, `${RECEIVER.name} has deleted its inbox here`);
});

test('setting up an inbox outlasts a reload, with the code that was shown', async ({
  server,
  device,
}) => {
  const page = await device();
  await page.goto('/receive');
  await press(page, /^Set up/);
  await page.locator('#name').fill(RECEIVER.name);
  await page.locator('#address').fill(RECEIVER.address);
  await page.locator('#purpose').fill(RECEIVER.purpose);
  await page.getByRole('checkbox').first().check();
  await press(page, 'Continue');
  await enterCode(page, server, RECEIVER.address);
  const code = await page.getByTestId('inbox-code').textContent();
  await page.reload();
  await expect(page.getByTestId('inbox-code')).toHaveText(code);
  await press(page, 'I have kept it');
  await page.locator('#inbox-code').fill(code);
  await page.keyboard.press('Enter');
  await expect(heading(page, RECEIVER.name)).toBeVisible();
});

test.describe('a refusal in the second month of an extension', () => {
  test.use({ clock: '2026-03-05T09:30:00Z' });

  test('is shown on both pages with the last day that it missed', async ({ server, device }) => {
    const [person, officer] = [await device(), await device()];
    const seeded = await seedRequest(server, person);
    await seeded.answer('extended', 'Three systems.');
    await server.moveClock('2026-04-10T08:00:00Z');
    await openAsOfficer(officer, server, seeded.link);
    await giveAnswer(officer, 'Refuse', 'It is excessive.');
    await returnTo(person);
    await see(person, 'has refused your request');
    for (const page of [person, officer]) await see(page, 'the last day for one was 7 April 2026');
  });
});
