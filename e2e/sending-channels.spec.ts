import PostalMime from 'postal-mime';
import { DirectoryFiles } from '@/lib/server/directory/directory-files';
import { readPublicRecords } from '@/lib/server/directory/public-records';
import { recordFiles } from '@/lib/server/directory/read-tarball';
import { archiveOf } from '@/test/support/directory';
import { signedMail } from '@/test/support/others-mail';
import { attachment, linkIn } from '@/test/support/services';
import { lacks, pdfText } from '@/test/support/tools';
import {
  agree,
  choose,
  deliver,
  downloadBy,
  enterCode,
  expectError,
  follow,
  heading,
  makeKeys,
  press,
  REQUEST,
} from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';
import { seedRequest } from './support/seed';

test('three companies from the directory, in one go and by three channels', async ({
  server,
  device,
}) => {
  test.skip(lacks('pdftotext'));
  const { companies } = readPublicRecords(await recordFiles(archiveOf()));
  await new DirectoryFiles(server.dataDir).writePart('datenanfragen', companies, new Date());
  const person = await device({ passkeys: 'prf' });
  const asked = [];
  person.on(
    'request',
    (request) => !/_next|icon/.test(request.url()) && asked.push(new URL(request.url())),
  );
  await person.goto('/request');
  const pick = async (typed, name, picture) => {
    await person.getByLabel('Search the directory').fill(typed);
    await person.getByRole('button', { name }).waitFor();
    if (picture) await look(person, picture);
    await person.keyboard.press('ArrowDown');
    await person.keyboard.press('Enter');
    await expect(person.getByLabel('Company name')).toHaveValue(new RegExp(name));
  };

  await pick('rolerblitz', REQUEST.company);
  await press(person, 'Add another company');
  await pick('ZOLW', 'Żółw', 'directory-search');
  await person.getByLabel('I send it from my own mailbox').check();
  await press(person, 'Add another company');
  await pick('www.chirp.example', 'Chirp');
  await expect(person.getByText('It lists a web form, and no email address')).toBeVisible();
  await person.reload();
  await expect(person.getByRole('link', { name: 'its record at' })).toHaveAttribute(
    'href',
    /\/company\/chirp\/$/,
  );
  await look(person, 'directory-record');
  await press(person, 'Continue');

  await person.getByLabel('Your full name').fill(REQUEST.name);
  await person.getByLabel('Your email address').fill(REQUEST.email);
  await person
    .getByRole('group', { name: `Only for ${REQUEST.company}` })
    .getByLabel('Number or name')
    .first()
    .fill(REQUEST.customerNumber);
  await look(person, 'several-you');
  await press(person, 'Continue');
  await heading(person, 'What do you want back?').waitFor();
  await press(person, 'Continue');
  await person.getByLabel('I agree').waitFor();
  await look(person, 'several-review');
  expect([...new Set(asked.map(({ pathname, search }) => pathname + search))]).toEqual([
    '/request',
    '/directory.json',
  ]);
  await agree(person);
  await enterCode(person, server, REQUEST.email);
  await makeKeys(person);

  await test.step('a failure half-way sends none twice', async () => {
    await person.route(
      '**/registrations',
      (route) =>
        route.fulfill({
          status: 429,
          json: { error: { code: 'too-many-requests', message: '', details: { minutes: 5 } } },
        }),
      { times: 1 },
    );
    await press(person, 'Sign and send');
    await expectError(person, 'too-many-requests');
    await expect(person.getByText('Done: 1 of 3')).toBeVisible();
    await look(person, 'several-sign');
    await press(person, 'Sign');
    await expect(person.locator('.case-row .tag')).toHaveText([
      'Your turn',
      'Your turn',
      'Waiting',
    ]);
  });
  const mailed = await server.mail(REQUEST.companyEmail, /Mustermann/);
  const mails = await server.mails();
  expect(mails.filter(({ to }) => to !== REQUEST.email).map(({ to }) => to)).toEqual([
    REQUEST.companyEmail,
  ]);
  expect(mails.filter(({ subject }) => /code/.test(subject))).toHaveLength(1);
  const letters = [pdfText(attachment(mailed, /\.pdf$/))];

  await test.step('from the own mailbox', async () => {
    await follow(person, 'Żółw');
    const parsed = await PostalMime.parse(
      (await downloadBy(person, /^Save the ready email/)).bytes,
    );
    expect([parsed.to[0].address, parsed.bcc[0].address]).toEqual([
      'iod@zolw.example',
      REQUEST.email,
    ]);
    const mailto = new URL(
      await person.getByRole('link', { name: 'Start a mail' }).getAttribute('href'),
    );
    expect(linkIn(mailto.searchParams.get('body'))).toBe(linkIn(parsed.text));
    letters.push(pdfText(attachment({ parsed }, /\.pdf$/)));

    const reply = await signedMail(server.dns.zone, 'zolw.example', {
      from: 'iod@zolw.example',
      subject: `Re: ${parsed.subject}`,
      text: 'Ticket 7',
    });
    await choose(
      person,
      'Choose a file',
      'reply.eml',
      Buffer.from(reply).toString().replace('Ticket 7', 'Ticket 8'),
    );
    await expect(person.getByText('signature does not hold')).toBeVisible();
    await choose(person, 'Choose a file', 'reply.eml', reply);
    await expect(person.getByText('since the mail server of zolw.example signed it')).toBeVisible();
    await look(person, 'own-mailbox');
    await press(person, 'I have sent it');
    await expect(person.getByText(/Sent. Żółw .* has until/)).toBeVisible();
    await expect(person.locator('.timeline')).toContainText('It quotes this request’s reference');
  });

  await test.step('through a web form', async () => {
    await follow(person, 'All requests');
    await follow(person, 'Chirp');
    await expect(person.getByRole('link', { name: 'Open the form' })).toHaveAttribute(
      'href',
      'https://help.chirp.example/privacy',
    );
    const link = linkIn(await person.locator('blockquote').textContent());
    letters.push(pdfText((await downloadBy(person, 'Save the letter (PDF)')).bytes));
    await person.getByLabel('Ticket number').fill('T-42');
    await look(person, 'own-webform');
    await press(person, 'I have sent it');

    const officer = await device();
    await officer.goto(link);
    await officer.getByLabel('Your work email').fill(REQUEST.email);
    await press(officer, 'Email me a code');
    await expectError(officer, 'answerer-elsewhere');
    await look(officer, 'answer-domain');
    await officer.getByLabel('Your work email').fill('DPO@chirp.example');
    await press(officer, 'Email me a code');
    await enterCode(officer, server, 'dpo@chirp.example');
    await deliver(officer, { 'posts.csv': 'id' });
    await expect(person.getByText('entered a code sent to dpo@chirp.example')).toBeVisible();
    await expect(person.getByText('posts.csv')).toBeVisible();
  });

  expect(
    letters.map((text) => [
      /DSGVO/.test(text),
      text.includes(REQUEST.customerNumber),
      text.match(/Acme|Żółw|Chirp/)[0],
    ]),
  ).toEqual([
    [true, true, 'Acme'],
    [false, false, 'Żółw'],
    [false, false, 'Chirp'],
  ]);
  expect(new Set(letters.map((text) => /(?:[0-9A-F]{4} ){10}/.exec(text)[0])).size).toBe(3);
});

test('a letter is printed and posted, and a reply to “use our form” is the person’s to send', async ({
  server,
  device,
}) => {
  test.skip(lacks('pdftotext'));
  const person = await device();
  await seedRequest(
    server,
    person,
    {
      channel: 'post',
      companyDomain: 'acme.example',
      companyAddress: 'Beispielweg 1\n80331 München',
    },
    'ready for you to send',
  );
  await person.getByLabel('On the right').check();
  expect(pdfText((await downloadBy(person, 'Save the letter for printing')).bytes)).toMatch(
    /Beispielweg 1[^]*printed copy/,
  );
  await look(person, 'own-post');
  await press(person, 'I have sent it');
  await person.getByText('How the deadline is worked out').click();
  await expect(person.getByText('from a week after the day')).toBeVisible();

  await follow(person, 'Write to the company');
  await press(person, '“Use our form”');
  await press(person, 'Sign and record');
  await expect(person.locator('.card', { has: heading(person, 'Now send this') })).toContainText(
    'sets no formal requirements',
  );
  await look(person, 'own-message');
  expect((await server.mails()).filter(({ to }) => to !== REQUEST.email)).toEqual([]);
});

test.describe('try-out mode', () => {
  test.use({ mode: 'try-out' });

  test('takes the directory from a file', async ({ device }) => {
    const page = await device();
    await page.goto('/request');
    await page.getByText('Add the directory').click();
    await choose(page, 'Import the archive', 'page.html', '<html>');
    await expectError(page, 'directory-not-archive');
    await look(page, 'directory-import');
    await choose(page, 'Import the archive', 'data-master.tar.gz', archiveOf());
    await page.getByLabel('Search the directory').fill('sofart');
    await press(page, /Nordlys/);
    await expect(page.getByLabel('Its country')).toHaveValue('DK');
  });
});
