import { lacks, pdfText } from '@/test/support/tools';
import { expectVerdict, see, seeNo } from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';

const VECTORS = 'test/vectors/v1';
const verdictOf = (page) => page.locator('[data-verdict]');

async function check(device, file) {
  const page = await device({ viewport: { width: 1200, height: 700 } });
  await page.goto('/verify');
  await page.getByLabel('Choose a file').setInputFiles(`${VECTORS}/${file}`);
  await expectVerdict(page, 'unconfirmed');
  return page;
}

const trust = (page, label, ...files) =>
  page.getByLabel(label).setInputFiles(files.map((file) => `${VECTORS}/trust/${file}`));

test('plain steps lead to “valid”', async ({ device }) => {
  const page = await check(device, 'extended-and-delivered.zip');
  expect(await page.locator('main').innerText()).not.toMatch(
    /RFC|DKIM|block header|OpenTimestamps/i,
  );
  await look(page, 'verify-steps');
  await trust(page, 'Add the key file', 'handback.json');
  await see(page, 'Done');
  await trust(page, 'Add the certificate', 'authority.pem');
  await expectVerdict(page, 'valid');
  await seeNo(page, 'To make it “valid”');
});

test('after trust is added at the foot of the page, the new verdict is in view', async ({
  device,
}) => {
  const page = await check(device, 'extended-and-delivered.zip');
  await page.getByText('Add a key, certificate or list').scrollIntoViewIfNeeded();
  await trust(page, 'Add a key, certificate or list', 'handback.json', 'authority.pem');
  await expectVerdict(page, 'valid');
  await expect(page.getByText('Valid', { exact: true })).toBeInViewport();
});

test('an older complaint, whose pages are not signed, says so in its verdict', async ({
  device,
}) => {
  const page = await check(device, 'complaint.pdf');
  await trust(page, 'Add a key, certificate or list', 'handback.json', 'authority.pem');
  await expectVerdict(page, 'valid');
  const box = verdictOf(page).locator('.notice').first();
  await expect(box).toContainText('anyone could have rewritten them');
  await expect(box).not.toHaveClass(/good/);
  await look(page, 'verify-unsigned-pages');
});

test('the printout has a date, and no menu', async ({ device }) => {
  test.skip(lacks('pdftotext'));
  const text = pdfText(await (await check(device, 'complaint.pdf')).pdf({ format: 'A4' }));
  expect(text).not.toMatch(/New request|My requests|English/);
  expect(text).toMatch(/“complaint\.pdf” was checked on 20\d\d-\d\d-\d\d/);
});

test('a key that is dropped like evidence is offered, and trusted only when the reader says so', async ({
  device,
}) => {
  const page = await check(device, 'extended-and-delivered.zip');
  await trust(page, 'Add the key file', 'handback.json');
  await trust(page, 'Choose a file', 'authority.pem');
  await see(page, '“authority.pem” looks like a key');
  await expectVerdict(page, 'unconfirmed');
  await page.getByRole('button', { name: 'Trust this file' }).click();
  await expectVerdict(page, 'valid');
});
