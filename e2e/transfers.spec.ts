import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { Package } from 'datapackage';
import { FITNESS, zipOf } from '@/test/support/exports';
import { leaks } from '@/test/support/leaks';
import { linkIn } from '@/test/support/services';
import { filesIn, lacks, pdfText } from '@/test/support/tools';
import {
  agree,
  choose,
  downloadBy,
  enterCode,
  follow,
  heading,
  makeKeys,
  openAsOfficer,
  press,
  REQUEST,
  unzip,
  writeFolder,
} from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';
import { seedRequest } from './support/seed';

const RECEIVER = {
  name: 'Pulsewise Coaching ApS',
  address: 'intake@pulsewise.example',
  purpose: 'To plan your marathon training',
};
const WITHHELD = {
  column: 'quetzal-diagnosis',
  cell: 'arrhythmia-kumquat',
  file: 'chat-with-zebulon.json',
  line: 'meet me at the walrus',
};

const handback = async (env, ...args) =>
  JSON.parse(
    (await promisify(execFile)(process.execPath, ['dist/main.js', ...args, '--json'], { env }))
      .stdout,
  );

test('three parties move data both ways, and neither the receiver nor the server gets what was left out', async ({
  server,
  device,
}, info) => {
  test.skip(lacks('pdftotext'));
  const [receiver, person, officer] = [await device(), await device(), await device()];

  await receiver.goto('/receive');
  await press(receiver, 'Set up an inbox');
  await receiver.getByLabel('Company name').fill(RECEIVER.name);
  await receiver.getByLabel('Email address').fill(RECEIVER.address);
  await receiver.getByLabel('Purpose').fill(RECEIVER.purpose);
  await press(receiver, 'Continue');
  await receiver.getByRole('link', { name: 'Choose at least one' }).waitFor();
  await look(receiver, 'receive-form');
  await receiver.getByLabel('Readings from devices').check();
  await press(receiver, 'Continue');
  await enterCode(receiver, server, RECEIVER.address);
  const sheet = await downloadBy(receiver, 'Save as a file');
  const code = await receiver.getByTestId('inbox-code').textContent();
  await press(receiver, 'I have kept it');
  await receiver.getByLabel('Inbox code').fill(code.toLowerCase());
  await press(receiver, 'Make the key and the inbox');
  const link = await receiver.locator('pre').textContent();

  await test.step('directly, from the company', async () => {
    await person.goto(link);
    await person.getByText(RECEIVER.purpose).waitFor();
    await look(person, 'offer');
    await press(person, 'Start that request');
    await person.getByLabel('Company name').fill(REQUEST.company);
    await person.getByLabel('Its email address').fill(REQUEST.companyEmail);
    await person.getByLabel('Its country').selectOption('DE');
    await press(person, 'Continue');
    await person.getByLabel('Your full name').fill(REQUEST.name);
    await person.getByLabel('Your email address').fill(REQUEST.email);
    await press(person, 'Continue');
    await expect(person.getByLabel('Readings from devices')).toBeChecked();
    await press(person, 'Continue');
    await agree(person);
    await enterCode(person, server, REQUEST.email);
    await makeKeys(person);
    await press(person, 'Sign and send');

    await openAsOfficer(
      officer,
      server,
      linkIn((await server.mail(REQUEST.companyEmail, /portability request/)).text),
    );
    await choose(officer, 'Choose files', 'pulse.csv', 'day,heartbeat\n2026-03-01,72\n');
    await officer.getByText(`these files go to them and to ${RECEIVER.name}`).waitFor();
    await officer.getByText('Look at the files, and tag them').click();
    await officer.getByLabel('Source').selectOption('observed');
    await officer.getByText('wide reading, and not on the narrow').waitFor();
    await look(officer, 'answer-tags');
    await press(officer, /^Encrypt and send 2 files/);

    await server.mail(RECEIVER.address, /has arrived/);
    await receiver.reload();
    await receiver.getByText('pulse.csv').waitFor();
    await look(receiver, 'inbox-waiting');
    await press(receiver, 'Accept');
    const { 'datapackage.json': descriptor, ...files } = await unzip(
      (await downloadBy(receiver, 'Save all as ZIP')).bytes,
    );
    expect(String(files['pulse.csv'])).toContain('2026-03-01,72');
    expect(JSON.parse(files['handback-tags.json']).tags).toEqual([
      { file: 'pulse.csv', source: 'observed' },
    ]);
    expect(
      (await Package.load(JSON.parse(descriptor), { strict: true })).resources.map(
        ({ descriptor: { path } }) => path,
      ),
    ).toEqual(Object.keys(files));
    expect(pdfText((await downloadBy(receiver, /transfer’s receipt/)).bytes)).toContain(
      `${RECEIVER.name} accepted the data`,
    );
  });

  await test.step('after an obstacle, a selection from the person', async () => {
    await officer.getByLabel('Explain why you cannot').check();
    await officer.getByLabel('Your message').fill('The rest cannot be split.');
    await press(officer, 'Encrypt and send');
    await officer.getByText(/^Recorded on/).waitFor();
    const rest = {
      'sleep.csv': `night;hours;${WITHHELD.column}\n1.3.2026;7,5;${WITHHELD.cell}\n`,
      [WITHHELD.file]: JSON.stringify([WITHHELD.line]),
    };
    await choose(officer, 'Choose files', 'rest.zip', zipOf(rest));
    await officer.getByText('go to the requester alone').waitFor();
    await press(officer, /^Encrypt and send 1 file/);
    await officer.getByText(/^Delivered on/).waitFor();

    await person.reload();
    await person
      .locator('.card', { hasText: 'rest.zip' })
      .getByRole('link', { name: 'Pass it on' })
      .click();
    await person.getByLabel('The receiving company’s link').fill(link);
    await press(person, 'See who it is');
    await expect(person.getByText(RECEIVER.purpose)).toBeVisible();
    await expect(person.getByText('Other people may be in your data')).toBeVisible();
    await press(person, 'Untick what it does not seem to need');
    await expect(person.getByLabel(WITHHELD.file)).not.toBeChecked();
    await press(person, /^sleep\.csv/);
    await person.getByLabel(WITHHELD.column).uncheck();
    await look(person, 'forward-choose');
    await press(person, 'Check the selection');
    await press(person, /^Encrypt and send 1 file/);
    await expect(
      person.locator('.card', { has: heading(person, 'Sent to other companies') }).locator('.tag'),
    ).toHaveText(['Not yet decided', 'Accepted']);
    await look(person, 'case-transfers');

    const root = info.outputPath();
    writeFolder(root, { 'code.txt': sheet.bytes });
    const fetch = (...more) =>
      handback(
        {},
        'fetch',
        server.url,
        '--to',
        `${root}/in`,
        '--code-file',
        `${root}/code.txt`,
        ...more,
      );
    const { waiting, saved } = await fetch();
    expect([waiting.map(({ sentBy }) => sentBy), saved.map(({ sentBy }) => sentBy)]).toEqual([
      ['person'],
      ['company'],
    ]);
    const [{ folder, receipt }] = (await fetch('--accept', waiting[0].id)).saved;
    expect(String(filesIn(folder)['rest/sleep.csv'])).toBe('night,hours\r\n1.3.2026,"7,5"\r\n');
    expect((await handback({}, 'verify', receipt)).verdict).toBe('unconfirmed');
    expect(leaks(WITHHELD, filesIn(`${root}/in`))).toEqual([]);
    await server.mail(RECEIVER.address, /decision/);
  });

  const planted = {
    ...WITHHELD,
    ...RECEIVER,
    person: REQUEST.name,
    email: REQUEST.email,
    company: REQUEST.company,
    code,
    fingerprint: link.split('#')[1],
    sent: 'sleep.csv',
  };
  expect(leaks(planted, { ...filesIn(server.dataDir), logs: server.logs() })).toEqual([]);
});

test('`respond --portable-only` sends what the tags select, and a finding becomes a follow-up or a ground', async ({
  server,
  device,
}, info) => {
  const person = await device();
  const sent = await seedRequest(server, person, {
    everything: false,
    categories: ['devices', 'messages'],
  });
  const { incoming, ticket } = await sent.officer();
  const tags = JSON.parse(FITNESS['fit/handback-tags.json']);
  tags.tags.push({ file: 'runs.pdf', source: 'observed' });
  writeFolder(info.outputPath(), {
    ...FITNESS,
    'fit/runs.pdf': '%PDF-1.7',
    'fit/handback-tags.json': JSON.stringify(tags),
  });
  const env = {
    HANDBACK_TOKEN: (await incoming.delegate(ticket)).token,
    HANDBACK_STATE_DIR: info.outputPath('state'),
  };
  const { leftOut } = await handback(
    env,
    'respond',
    sent.link,
    info.outputPath('fit'),
    '--portable-only',
    '--receipts',
    info.outputPath(),
  );
  expect(leftOut.map(({ reason }) => reason)).toEqual(['not-personal', 'third-party', 'inferred']);

  await person.reload();
  await follow(person, 'See what is in it');
  await press(person, /^fit/);
  await press(person, /^readings\.csv/);
  await expect(person.locator('.lines thead th')).toHaveText([
    'No.',
    'age',
    'weight',
    'heartbeat',
    'location',
  ]);
  await expect(person.locator('.viewer-file .facts')).toContainText(
    /age.*Provided by the person.*Portable\./s,
  );
  await person.getByText('What the company says that it left out (3)').click();
  const { findings } = await handback(
    {},
    'inspect',
    info.outputPath('fit'),
    '--category',
    'devices,messages',
  );
  await expect(person.locator('.halves .notice')).toHaveText(
    findings.map(({ message }) => message),
  );
  expect(findings.map(({ kind }) => kind)).toEqual(['unstructured', 'missing']);
  await look(person, 'case-data');

  await press(person, 'Ask the company to put it right');
  await expect(person.getByLabel('Your message')).toHaveValue(
    /runs\.pdf[^]*request: Messages[^]*Article 20\(1\)/,
  );
  await person.goBack();
  await press(person, 'Use this in a complaint');
  await expect(person.locator('#grounds input:checked')).toHaveCount(2);
  await expect(person.locator('#account')).toHaveValue(/runs\.pdf/);
});
