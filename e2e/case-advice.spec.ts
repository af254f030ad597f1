import { dayIn } from '@/lib/core/deadline/day';
import { lacks, pdfText } from '@/test/support/tools';
import {
  agree,
  alert,
  downloadBy,
  enterCode,
  follow,
  heading,
  press,
  REQUEST,
  returnTo,
  see,
  seeNo,
} from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';
import { openVault, seedCase, seedRequest } from './support/seed';

const OUTAGE = {
  status: 503,
  json: { error: { code: 'database-unavailable', message: '', details: {} } },
};
const READ_CASE = /\/api\/v1\/cases\/\w+$/;

test('the list follows its requests, and those that another device adds', async ({
  server,
  device,
}) => {
  const page = await device();
  const seeded = await seedRequest(server);
  await openVault(page, seeded);
  await see(page, `Sent. ${REQUEST.company} has until`);
  await seeded.answer('no-data');
  await seedCase(server, seeded, { companyName: 'Second Ltd', companyEmail: 'dpo@second.example' });
  // The test triggers no refresh here, so that this one test covers the list's own polling.
  await see(page, 'says that it holds no data');
  await see(page, 'Sent. Second Ltd has until');
});

test('an outage is called one, and never a failed check', async ({ server, device }) => {
  const page = await device();
  await seedRequest(server, page);
  await page.route(READ_CASE, (route) => route.fulfill(OUTAGE));
  await returnTo(page);
  await see(page, 'this may be out of date');
  await see(page, 'has until');
  await page.reload();
  await see(page, 'Nothing is wrong with your request');
  await seeNo(page, 'passed its checks');

  await page.unroute(READ_CASE);
  await returnTo(page);
  await see(page, 'has until');
  await seeNo(page, 'cannot be reached');
});

test('a call that hangs is given up, and the page goes on reading', async ({ server, device }) => {
  const page = await device();
  await page.clock.install();
  const seeded = await seedRequest(server, page);
  const hung = new Promise((resolve) => page.route(READ_CASE, resolve, { times: 1 }));
  await returnTo(page);
  await hung;
  await seeded.answer('no-data');
  await page.clock.fastForward(30_000);
  await returnTo(page);
  await see(page, 'says that it holds no data');
});

test('a corrected request says what replaced it, and a half-written one is not lost', async ({
  server,
  device,
}) => {
  const page = await device();
  const { id } = await seedRequest(
    server,
    page,
    { companyEmail: 'nobody@acme.example' },
    'could not be delivered. No deadline',
  );
  await page.goto('/request');
  await page.getByLabel('Company name').fill('Half-written Ltd');
  await page.goto(`/cases#${id}`);
  await press(page, 'Check it and send again');
  await page.getByLabel('Its email address').fill(REQUEST.companyEmail);
  await look(page, 'correcting');
  await page.goto('/request#review');
  await agree(page);
  await enterCode(page, server, REQUEST.email);
  await press(page, 'Sign and send');
  await see(page, `Sent. ${REQUEST.company} has until`);

  await page.goto(`/cases#${id}`);
  await see(page, 'you sent another in its place');
  await seeNo(page, 'Check it and send again');
  await follow(page, `to ${REQUEST.companyEmail}`);
  await see(page, 'has until');
  await page.goto('/request');
  await expect(page.getByLabel('Company name')).toHaveValue('Half-written Ltd');
});

test('a refusal promises reasons only where there are some', async ({ server, device }) => {
  const page = await device();
  const seeded = await seedRequest(server, page);
  await seeded.followUp({
    type: 'noted',
    account: { what: 'refused', day: dayIn('DE', new Date()) },
  });
  await returnTo(page);
  await see(page, 'has refused your request');
  await seeNo(page, 'Its reasons are below');
  await seeded.answer('refused', 'It is not our policy.');
  await returnTo(page);
  await see(page, 'Its reasons are below');
});

test('“Mark as settled” can be undone, and done again', async ({ server, device }) => {
  const [page, officer] = [await device(), await device()];
  const { link } = await seedRequest(server, page);
  const settle = async () => {
    await press(page, 'Mark as settled');
    await press(page, 'Yes, it is settled');
    await see(page, 'You marked this case as settled.');
  };
  await settle();
  await press(page, 'Reopen the case');
  await see(page, 'has until');
  await see(page, 'You reopened the case');
  await officer.goto(link);
  await see(officer, 'Please answer by');
  await settle();
});

test('data stays in the headline’s box when the company later says that it has none', async ({
  server,
  device,
}) => {
  const page = await device();
  const seeded = await seedRequest(server, page);
  await seeded.deliver('a.csv', 'n\n1\n');
  await seeded.answer('no-data');
  await returnTo(page);
  await see(page, 'It has also sent you data');
});

test.describe('over the weeks', () => {
  // Just after midnight on 6 March in Berlin, and still 5 March in UTC.
  test.use({ clock: '2026-03-05T23:30:00Z' });

  test('days are the reader’s own, in the list and in the log’s filter', async ({
    server,
    device,
  }) => {
    const page = await device();
    await openVault(page, await seedRequest(server));
    await see(page, 'Requested on 6 March 2026');
    await follow(page, 'See the log');
    await page.getByLabel('From').fill('2026-03-06');
    await expect(page.getByRole('listitem').filter({ hasText: REQUEST.company })).toHaveCount(2);
  });

  test('advice after a reminder ends with its week, which starts only once it is sent', async ({
    server,
    device,
  }) => {
    const page = await device();
    const mailed = await seedRequest(server);
    const own = await seedCase(server, mailed, {
      companyName: 'Second Ltd',
      companyEmail: 'dpo@second.example',
      channel: 'mailbox',
    });
    await own.followUp({
      type: 'noted',
      account: { what: 'dispatched', via: 'mailbox', day: '2026-03-06' },
    });
    await server.moveClock('2026-04-10T08:00:00Z');
    for (const one of [mailed, own]) await one.followUp({ type: 'reminded', text: 'Well?' });
    await server.mail(REQUEST.email, /^Sent: your message/);
    await openVault(page, mailed, `/cases#${mailed.id}`);
    await see(page, /Give it/);

    await server.moveClock('2026-04-20T08:00:00Z');
    await returnTo(page);
    await see(page, 'It has had more than a week');
    await seeNo(page, /Give it/);
    await page.goto(`/cases#${own.id}`);
    await see(page, 'is written, but you have not sent it');
    await seeNo(page, /Give it/);
    await look(page, 'reminder-unsent');
    await press(page, 'I have sent this message');
    await see(page, 'Give it until 27 April 2026');
  });
});

test.describe('the complaint', () => {
  test.skip(lacks('pdftotext'));

  async function atAuthority(server, page, changes) {
    const seeded = await seedRequest(server, undefined, changes);
    await seeded.answer('refused', 'No.');
    await openVault(page, seeded, `/cases#${seeded.id}/complaint`);
    await page.getByLabel('A refusal without').check();
    await press(page, 'Continue');
  }

  test('never says that the person lives where the company is', async ({ server, device }) => {
    const page = await device();
    await atAuthority(server, page, { country: 'IE' });
    await page.getByLabel('Where the infringement took place').check();
    await expect(page.getByLabel('Country')).toHaveValue('IE');
    await page.getByLabel('Where I live').check();
    await expect(page.getByLabel('Country')).toHaveValue('');
  });

  test('keeps its last step across a reload', async ({ server, device }) => {
    const page = await device();
    await atAuthority(server, page);
    await page.getByLabel('Country').selectOption('AT');
    await press(page, 'Make the complaint');
    await expect(heading(page, 'Step 3 of 3')).toBeVisible();
    await page.reload();
    expect(pdfText((await downloadBy(page, 'Download the complaint (PDF)')).bytes)).toContain(
      'I live in your territory',
    );
  });

  test.describe('a fortnight on', () => {
    test.use({ clock: '2026-03-05T09:30:00Z' });

    test('cannot be filed before the day on which it was first made', async ({
      server,
      device,
    }) => {
      const page = await device();
      await atAuthority(server, page);
      await page.getByLabel('Country').selectOption('AT');
      await server.moveClock('2026-03-19T09:30:00Z');
      await Promise.all([page.waitForResponse(READ_CASE), returnTo(page)]);
      await press(page, 'Make the complaint');
      await expect(page.getByLabel('Filed on')).toHaveAttribute('min', '2026-03-19');

      await server.moveClock('2026-03-23T09:30:00Z');
      await page.reload();
      await page.getByLabel('Filed on').fill('2026-03-18');
      await press(page, 'I have filed it');
      await expect(alert(page)).toContainText('from 19 March 2026 to 23 March 2026');
      await page.getByLabel('Filed on').fill('2026-03-20');
      await press(page, 'I have filed it');
      await see(page, 'You filed a complaint on 20 March 2026');
    });
  });
});
