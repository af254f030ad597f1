import { writeFileSync } from 'node:fs';
import { handback } from '@/test/support/cli';
import { linkIn } from '@/test/support/services';
import { lacks, pdfText, runOn } from '@/test/support/tools';
import { answerAsWallet, walletWorld } from '@/test/support/wallet';
import { downloadBy, expectError, follow, openAsOfficer, press, REQUEST } from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';
import { openVault, seedPerson, seedWaiting } from './support/seed';

async function reachWallet(page, server) {
  const person = await seedPerson(server);
  await openVault(page, person, await seedWaiting(person));
}

async function send(page, server) {
  await expect(page.getByText('Your wallet has answered')).toBeVisible();
  await press(page, 'Send the request');
  await expect(page.getByText(`Sent. ${REQUEST.company} has until`)).toBeVisible();
  return linkIn((await server.mail(REQUEST.companyEmail, /portability request/)).text);
}

test('by QR code, with a wallet of others’ making, up to an offline verdict', async ({
  server,
  device,
}, info) => {
  test.skip(lacks('zbarimg', 'pdftotext'));
  const pid = await walletWorld(info.outputPath('wallet'), new Date());
  await server.stop();
  await server.start(pid.settings);
  const person = await device();
  await reachWallet(person, server);
  const scan = async () => {
    await press(person, 'Show a QR code');
    const picture = await person.getByRole('img', { name: 'QR code for your wallet' }).screenshot();
    return runOn({ 'qr.png': picture }, 'zbarimg', '-q', '--raw', '--nodbus', 'qr.png').trim();
  };

  await answerAsWallet(await scan(), (request) => pid.show(request, { nonce: 'another' }));
  await expectError(person, 'wallet-other-request');
  const link = await scan();
  expect(link).toMatch(/^openid4vp:\/\/\?client_id=x509_hash/);
  await look(person, 'wallet-qr');
  await answerAsWallet(link, pid.show);
  await expect(person.getByText('Erika Maria MUSTERMANN')).toBeVisible();
  await look(person, 'wallet-answered');

  const officer = await device();
  await openAsOfficer(officer, server, await send(person, server));
  await expect(
    officer.getByText('presented the requester as Erika Maria MUSTERMANN'),
  ).toBeVisible();
  await expect(officer.locator('[data-checks=unconfirmed]')).toContainText('scanned a QR code');
  const letter = await downloadBy(officer, /^Download the signed letter/);
  expect(pdfText(letter.bytes)).toContain('scanned a QR code');
  await look(officer, 'wallet-company');

  await person.getByText('Technical details', { exact: true }).click();
  const files = {
    'evidence.zip': (await downloadBy(person, /^Download the evidence/)).bytes,
    'handback.json': await (await fetch(`${server.url}/.well-known/handback.json`)).text(),
    'root.pem': pid.rootPem,
  };
  await server.stop();
  const [bundle, ...trusted] = Object.entries(files).map(([name, content]) => {
    writeFileSync(info.outputPath(name), content);
    return info.outputPath(name);
  });
  const { status, json } = await handback(
    ['verify', bundle, ...trusted.flatMap((path) => ['--trust', path]), '--json'],
    { HANDBACK_DATA_DIR: info.outputPath() },
  );
  expect(status).toBe(0);
  expect(json.checks.find(({ id }) => id === 'eid-token').restsOn).toBe('proof');
});

test.describe('in try-out mode', () => {
  test.use({ mode: 'try-out' });

  test('on the same device, with the practice wallet, after a refusal', async ({
    server,
    device,
  }) => {
    const person = await device();
    await reachWallet(person, server);
    await press(person, 'Open the wallet on this device');
    await expect(person.getByText('proves nothing')).toBeVisible();
    await press(person, 'Cancel');
    await expectError(person, 'provider-cancelled');

    await press(person, 'Open the wallet on this device');
    await person.getByLabel('Given names').fill('Erika');
    await person.getByLabel('Family name').fill('Mustermann');
    await look(person, 'wallet-practice');
    await press(person, 'Share');
    const link = await send(person, server);
    expect(person.url()).not.toContain('response_code');

    await follow(person, 'All requests');
    await follow(person, 'See the log of everything');
    await person.getByLabel('Kind').selectOption('identity');
    await expect(person.locator('.log-row summary')).toHaveText([/Practice wallet/, /Failed/]);

    await person.goto(link);
    await expect(person.getByText(/as Erika Mustermann.* from Practice wallet/)).toBeVisible();
    await expect(person.getByText('scanned a QR code')).toHaveCount(0);
  });
});
