import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { serveHttp } from '@/test/support/services';
import { publicData } from '@/test/support/tools';
import { expectError, press } from './support/actions';
import { expect, test as base } from './support/fixtures';

const folder = publicData('timestamps');
base.skip(!folder);
const headerOf = (name) => readFileSync(join(folder, `${name}.header.hex`), 'utf8');

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  explorer: async ({}, use) => {
    const explorer = await serveHttp(
      ({ url }) =>
        new Response(url.endsWith('/header') ? headerOf('block-358391') : 'ab'.repeat(32), {
          status: explorer.status,
        }),
    );
    await use(explorer);
    explorer.close();
  },
  settings: ({ explorer }, use) => use({ HANDBACK_ESPLORA_URL: explorer.url }),
});

test('block headers are looked up on request or typed in, and a busy explorer proves nothing wrong', async ({
  device,
  explorer,
}) => {
  const page = await device();
  const verdict = (expected) =>
    expect(page.locator('[data-verdict]')).toHaveAttribute('data-verdict', expected);
  await page.goto('/verify');
  await page.getByLabel('Choose a file').setInputFiles(join(folder, 'hello-world.txt.ots'));
  await page.getByLabel('Choose the stamped file').setInputFiles(join(folder, 'hello-world.txt'));
  await verdict('unconfirmed');

  explorer.status = 429;
  await press(page, 'Check the date in the ledger');
  await expectError(page, 'header-unavailable');
  await verdict('unconfirmed');
  explorer.status = 200;
  await press(page, 'Check the date in the ledger');
  await verdict('valid');
  await expect(page.getByText('2015-05-28T15:41:18Z')).toBeVisible();

  await press(page, 'Remove what I added');
  await page.getByText('Copy it from the ledger yourself').click();
  await page.getByLabel('What the ledger shows for it').fill(headerOf('forged-easy'));
  await press(page, 'Check the date');
  await verdict('invalid');
});
