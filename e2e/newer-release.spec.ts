import { exportAll } from '@/lib/client/person/vault/migration';
import { readArchive } from '@/lib/core/evidence/archive';
import { newPassphrase } from '@/lib/core/log/envelope';
import { reindexed, withBadSignature, zip } from '@/test/support/bundles';
import { addNewerCase, addNewerEvent } from '@/test/support/newer-release';
import {
  choose,
  downloadBy,
  expectError,
  expectVerdict,
  follow,
  heading,
  openAsOfficer,
  press,
  returnTo,
  see,
  seeNo,
} from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';
import { contentOf, openVault, seedCase, seedRequest } from './support/seed';

const WORDS = /signed and in order, but this version (of Handback )?cannot read it/;

test('a case from a newer release costs one row, and can be exported and deleted', async ({
  server,
  device,
}) => {
  const person = await seedRequest(server);
  const withEvent = await seedCase(server, person, { companyName: 'Newer Event Ltd' });
  await expect
    .poll(async () => (await person.vault.api.call('readCase', withEvent.own.owner)).events)
    .toHaveLength(2);
  await addNewerEvent(server.dataDir, withEvent.id);
  await addNewerCase(person, contentOf({ companyName: 'Newer Template Ltd' }));
  await addNewerCase(person, contentOf({ companyName: 'Last Ltd' }));

  const page = await device();
  await openVault(page, person);
  const rows = page.locator('.case-row');
  await expect(rows).toHaveText([
    /^Last Ltd.*signed and in order/,
    /^Newer Template Ltd.*signed and in order/,
    /^Newer Event Ltd.*signed and in order/,
    /^Acme Mobility GmbH.*has until/,
  ]);
  await look(page, 'list-with-newer-cases');

  await follow(page, 'See the log of everything');
  await see(
    page,
    'cannot read your requests to Last Ltd, Newer Template Ltd, Newer Event Ltd, so the log may lack',
  );
  await follow(page, 'All requests');

  const passphrase = newPassphrase();
  const next = await device();
  await next.goto('/import');
  await choose(next, /^Choose/, 'backup.jwe', await exportAll(person.vault, 'backup', passphrase));
  await next.getByLabel(/passphrase/i).fill(passphrase);
  await next.getByLabel(/passphrase/i).press('Enter');
  await expect(next.getByText('this version cannot read it. It is kept as it is.')).toHaveCount(3);
  await expect(next.getByRole('button', { name: 'Check the evidence' })).toHaveCount(4);
  await expect(next.getByRole('button', { name: 'Complain to an authority' })).toHaveCount(1);
  await look(next, 'import-with-newer-cases');

  const bundles = [];
  for (const company of ['Newer Event Ltd', 'Newer Template Ltd']) {
    await follow(page, company);
    await expect(heading(page, company)).toBeVisible();
    await see(page, WORDS);
    await seeNo(page, /has until|complain/i);
    await look(page, `case-of-${company.split(' ')[1].toLowerCase()}-from-newer-release`);
    bundles.push((await downloadBy(page, /^Download the evidence/)).bytes);
    await press(page, 'Delete this request');
    await press(page, 'Yes, delete the request');
    await expect(rows.first()).toBeVisible();
  }
  await expect(rows).toHaveCount(2);
  await press(page, 'Delete everything');
  await see(page, /2 requests/);
  await press(page, /^Yes, delete/);
  await expect(page.getByLabel('Recovery code')).toBeVisible();
  await expect(person.vault.refresh()).rejects.toMatchObject({ code: 'vault-unknown' });

  await page.goto('/verify');
  for (const bundle of bundles) {
    await choose(page, /^Choose a file/, 'evidence.zip', bundle);
    await expectVerdict(page, 'unsupported');
    await see(page, WORDS);
    await seeNo(page, 'Erika');
    if (bundle === bundles[0]) await look(page, 'verifier-unsupported');

    const files = await readArchive(new Uint8Array(bundle));
    files.set('head.jws', withBadSignature(files.get('head.jws')));
    await choose(page, /^Choose a file/, 'forged.zip', await zip(reindexed(files)));
    await expectVerdict(page, 'invalid');
  }
});

test('open pages drop their deadline when a newer event arrives', async ({ server, device }) => {
  const [page, officer] = [await device(), await device()];
  const { id, link } = await seedRequest(server, page);
  await openAsOfficer(officer, server, link);
  await see(officer, /answer by/i);

  await addNewerEvent(server.dataDir, id);
  for (const open of [page, officer]) {
    await returnTo(open);
    await see(open, WORDS);
    await seeNo(open, /has until|answer by/i);
  }
  await seeNo(officer, /^Your answer|Check the account/);
  await look(officer, 'company-with-newer-event');

  await officer.reload();
  await expectError(officer, 'unsupported');
  await see(officer, 'This does not withdraw the request.');
});
