import { zipOf } from '@/test/support/exports';
import { choose, downloadBy, press } from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';

const month = (i) => `2026-${String(1 + ((i * i) % 11)).padStart(2, '0')}-15`;
const RIDES = `Ihre Fahrten\r\n\r\nDatum;Ziel;Preis\r\n${Array.from({ length: 3000 }, (_, i) => `${month(i)};${i === 2900 ? '=Köln' : `Ort ${i + 1}`};3,50\r\n`).join('')}`;

test('an export from elsewhere is shown, searched and scrolled, and nothing in it runs or loads', async ({
  server,
  device,
}) => {
  const bait = `${server.url}/bait`;
  const script = `<script>console.log('ran'); fetch('${bait}')</script>`;
  const archive = zipOf({
    'Fahrten.csv': Buffer.from(RIDES, 'latin1'),
    'messages/inbox.json':
      '{"messages":[{"from":"Ren\\u00c3\\u00a9e","reactions":[{"by":"Ana"}]}]}',
    'contacts.vcf': 'BEGIN:VCARD\nFN:Ana\nEND:VCARD\n',
    'page.html': `<html><meta http-equiv="refresh" content="0;url=${bait}"><link rel="stylesheet" href="${bait}">${script}<h1>Your profile</h1><img src="${bait}" onerror="console.log('ran')"><img src="https://tracker.example/pixel"><iframe src="${bait}"></iframe>`,
    'logo.svg': `<svg xmlns="http://www.w3.org/2000/svg" width="90" height="60" onload="console.log('ran')">${script}<image href="${bait}"/><circle cx="45" cy="30" r="25" fill="teal"/></svg>`,
    'cut.json': '[{"a":1},{"a"',
  });
  const page = await device();
  const seen = [];
  page
    .context()
    .on(
      'request',
      (request) => !/^data:|\/_next\/|icon\.svg/.test(request.url()) && seen.push(request.url()),
    );
  page.context().on('console', (message) => message.text() === 'ran' && seen.push('ran'));
  await page.goto('/open');
  await page.getByLabel('Choose files').waitFor({ state: 'attached' });
  await look(page, 'open-empty');
  await choose(page, 'Choose files', 'export.zip', archive);
  await expect(page.getByText('3,002 records · 6 files')).toBeVisible();
  await expect(page.getByText('From 15 January 2026 to 15 October 2026')).toBeVisible();
  await expect(page.getByText(/2 files are not in a structured.*page\.html/)).toBeVisible();

  await press(page, /^Fahrten/);
  const lines = page.locator('.lines');
  await expect(lines.locator('thead th')).toHaveText(['No.', 'Datum', 'Ziel', 'Preis']);
  await expect(page.getByText('read as windows-1252, which is a guess')).toBeVisible();
  await look(page, 'open-table');

  const numbers = lines.locator('tbody th');
  const scrolled = (to) => async () => {
    await lines.evaluate((box, end) => box.scrollTo(0, end ? box.scrollHeight : 0), to === 'end');
    return Number(await numbers.first().textContent());
  };
  await expect.poll(scrolled('end'), { intervals: [50] }).toBeGreaterThan(500);
  expect(await numbers.count()).toBeLessThanOrEqual(300);
  await expect.poll(scrolled('start'), { intervals: [50] }).toBe(1);
  await page.getByLabel('Search in this file').fill('KOLN');
  await expect(numbers).toHaveText(['2901']);
  expect(String((await downloadBy(page, 'Save this table as CSV')).bytes)).toMatch(
    /^\ufeffDatum,Ziel,Preis\r\n[^]*,"'=Köln","3,50"\r\n/,
  );

  await press(page, /^messages/);
  await press(page, /^inbox\.json/);
  await expect(lines.locator('td').first()).toHaveText('Renée');
  await expect(page.getByText('They are shown mended')).toBeVisible();
  await page.getByLabel('Show as').selectOption('tree');
  await press(page, 'reactions');
  await expect(lines.getByRole('button')).toHaveCount(4);
  await look(page, 'open-tree');

  await press(page, /^cut\.json/);
  await expect(page.getByText('breaks off before its end')).toBeVisible();
  await press(page, /^page\.html/);
  await expect(lines).toHaveText('Your profile');
  await press(page, /^logo\.svg/);
  await expect(page.getByAltText('logo.svg')).toHaveJSProperty('naturalWidth', 90);
  await page.waitForLoadState('networkidle');
  expect(seen).toEqual([`${server.url}/open`]);
});
