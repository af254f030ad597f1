import { readFileSync, writeFileSync } from 'node:fs';
import { readPdf } from '@/lib/core/pdf/read';
import { writeLists } from '@/lib/server/trust/list-file';
import { handback } from '@/test/support/cli';
import { listWith } from '@/test/support/lists';
import { updated } from '@/test/support/pdf-edits';
import { ERIKA, startPki } from '@/test/support/pki';
import { startCsc, startEid } from '@/test/support/providers';
import { linkIn } from '@/test/support/services';
import { lacks } from '@/test/support/tools';
import {
  alert,
  choose,
  downloadBy,
  expectError,
  expectVerdict,
  follow,
  heading,
  openAsOfficer,
  press,
  reachSigning,
  REQUEST,
  unlockWithCode,
} from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';

test.skip(lacks('openssl', 'pdfsig', 'certutil'));

async function reachIdentity(page, server) {
  const recoveryCode = await reachSigning(page, server);
  await press(page, 'Add proof of identity');
  await expect(page.getByLabel('Choose the signed PDF')).toBeAttached();
  return recoveryCode;
}

async function logIn(page, provider, given = 'Erika Maria') {
  await press(page, `Log in with ${provider}`);
  await page.getByLabel('Given names').fill(given);
  await page.getByLabel('Family name').fill('MUSTERMANN');
  await press(page, 'Log in');
}

async function send(page, server) {
  await press(page, 'Send the request');
  await expect(page.getByText(`Sent. ${REQUEST.company} has until`)).toBeVisible();
  return linkIn((await server.mail(REQUEST.companyEmail, /portability request/)).text);
}

/** Stops the instance, and returns what `handback verify` says about each proof of identity. */
async function verifyOffline(server, info, bundle, ...trusted) {
  const instance = await (await fetch(`${server.url}/.well-known/handback.json`)).text();
  await server.stop();
  const paths = [bundle, instance, ...trusted].map((content, i) => {
    writeFileSync(info.outputPath(`file-${i}`), content);
    return info.outputPath(`file-${i}`);
  });
  const options = paths.slice(1).flatMap((path) => ['--trust', path]);
  const { status, json } = await handback(['verify', paths[0], ...options, '--json'], {
    HANDBACK_DATA_DIR: info.outputPath(),
  });
  expect(status).toBe(0);
  const identity = json.checks.filter(({ id }) => /^(eid|signature|account)/.test(id));
  return Object.fromEntries(identity.map(({ id, status, restsOn }) => [id, restsOn ?? status]));
}

const panel = (page) => page.locator('section.card', { has: heading(page, 'Who is asking?') });

test('an eID login, a remote signature and an account check all verify once their providers are gone', async ({
  server,
  device,
}, info) => {
  const pki = startPki();
  const [eid, csc] = [await startEid(server.url, { strict: true }), await startCsc(pki.holder())];
  try {
    await server.stop();
    await server.start({ ...eid.settings, ...csc.settings });
    eid.rotate(await (await fetch(`${server.url}/api/v1/eid/keys`)).json());
    await writeLists(server.dataDir, { v: 1, countries: [listWith(pki.der('issuer'))] });

    const person = await device({ passkeys: 'prf' });
    await reachIdentity(person, server);
    await look(person, 'identity');
    await press(person, 'Log in with Test eID');
    await press(person, 'Cancel');
    await expectError(person, 'provider-cancelled');
    await logIn(person, 'Test eID');
    await expect(person.getByText('Erika Maria MUSTERMANN')).toBeVisible();
    await expect(person.getByLabel('Keep the token to myself')).toBeChecked();
    await expect(person.getByText('national_number (PRACTICE-0000-0000)')).toBeVisible();
    expect(person.url()).not.toContain('code=');

    const bodies = [];
    person.on(
      'request',
      (request) => request.url().includes('/signing/') && bodies.push(request.postData()),
    );
    await press(person, 'Sign here with Test Sign');
    await press(person, 'Approve');
    await expect(person.getByText('PNODE-TEST-1')).toBeVisible();
    await look(person, 'identity-logged-in');
    await press(person, 'Sign as Erika Mustermann');
    await press(person, 'Approve');
    await expect(person.getByText('chains to Test Trust GmbH')).toBeVisible();
    expect(bodies.map((body) => Object.keys(JSON.parse(body)).sort().join())).toEqual([
      'mailbox',
      'query,visit',
      'algorithm,hash,id,session',
      'query,visit',
    ]);
    await look(person, 'identity-signed');
    const link = await send(person, server);

    const officer = await device();
    await openAsOfficer(officer, server, link);
    await expect(panel(officer)).toContainText(
      'Test eID identified the sender as Erika Maria MUSTERMANN, at eIDAS level “high”',
    );
    await expect(panel(officer)).toContainText('12 August 1984');
    await expect(panel(officer)).toContainText('from Test Trust GmbH, a listed qualified issuer');
    await expect(panel(officer).locator('[data-checks=unconfirmed]')).toContainText(
      'was revoked is not checked',
    );
    const { attachment } = await readPdf(
      new Uint8Array((await downloadBy(officer, /^Download the signed letter/)).bytes),
    );
    expect(Object.keys(JSON.parse(Buffer.from(attachment('proofs.json'))).eid)).toEqual([
      'attestation',
    ]);
    await officer.getByLabel('Check the account').check();
    await officer.getByLabel('Your message').fill('We are sending it to the inbox in our app.');
    await press(officer, 'Make a code');
    const code = await officer.getByTestId('account-code').textContent();
    await look(officer, 'answer-account-code');

    await person.reload();
    await follow(person, 'Enter the code');
    await expect(person.getByText('the inbox in our app')).toBeVisible();
    await person.getByLabel('Code from the company').fill(code.slice(0, -2));
    await press(person, 'Sign and send');
    await expectError(person, 'account-code-length');
    await look(person, 'case-account');
    await person.getByLabel('Code from the company').fill(code);
    await press(person, 'Sign and send');
    await expect(person.getByText('You entered the company’s code', { exact: true })).toBeVisible();
    await server.mail(REQUEST.companyEmail, /^Account confirmed/);
    await officer.reload();
    await expect(panel(officer)).toContainText(
      'You made that code here. If you sent it to your customer, the request’s key is your customer’s',
    );
    await look(officer, 'answer-identified');

    const bundle = await downloadBy(person, /with your eID token/);
    await officer.goto('/verify');
    await choose(officer, 'Choose a file', bundle.name, bundle.bytes);
    await expectVerdict(officer, 'unconfirmed');
    await press(officer, 'Use this site’s copy of the EU trusted lists');
    await expect(officer.locator('[data-checks=operator]')).toContainText(
      'chains to Test Trust GmbH',
    );

    eid.rotate();
    const newKeys = await eid.keySet();
    eid.stop();
    csc.close();
    const lists = readFileSync(`${server.dataDir}/trusted-lists.json`);
    expect(await verifyOffline(server, info, bundle.bytes, lists, newKeys)).toEqual({
      eid: 'operator',
      'eid-token': 'operator',
      signature: 'proof',
      'signature-issuer': 'operator',
      'signature-revocation': 'unconfirmed',
      account: 'operator',
    });
  } finally {
    for (const part of [eid, csc, pki]) part.close();
  }
});

test.describe(() => {
  test.use({ mode: 'try-out' });

  test('the practice eID and a signature by pdfsig, across a refusal and another browser', async ({
    server,
    device,
  }, info) => {
    const pki = startPki();
    try {
      const first = await device();
      const recoveryCode = await reachIdentity(first, server);
      await logIn(first, 'Practice eID', 'Max');
      await expectError(first, 'eid-name');
      await expect(alert(first)).toContainText(
        'The eID names “Max MUSTERMANN”, but the request is from “Erika Mustermann”',
      );
      await look(first, 'identity-refused');

      // A provider's app can send the person back to a browser that has never seen the request.
      await press(first, 'Log in with Practice eID');
      await expect(first.getByText('It believes whatever you type')).toBeVisible();
      await look(first, 'practice-eid');
      await first.getByLabel('Given names').fill('Erika');
      await first.getByLabel('Family name').fill('Mustermann');
      await first.route('**/api/v1/**', (route) => route.abort());
      await press(first, 'Log in');
      await first.waitForURL(/\/request\/identity\?code=/);
      const page = await device();
      await page.goto(first.url());
      await unlockWithCode(page, recoveryCode);
      await expect(page.getByText('This is a practice login')).toBeVisible();
      await page.getByLabel('Give the company the token too').click();
      await expect(page.getByText('PRACTICE-0000-0000', { exact: true })).toBeVisible();

      const letter = (await downloadBy(page, 'Download the letter')).bytes;
      const holder = pki.holder(ERIKA, { key: 'rsa' });
      const signed = pki.pdfsig(letter, holder);
      await page.goto('/cases');
      await follow(page, /Not sent yet/);
      const bring = (name, bytes) => choose(page, 'Choose the signed PDF', name, bytes);
      await bring('request.pdf.p7m', pki.envelope(holder, letter));
      await expectError(page, 'signed-envelope');
      await bring(
        'drawn.pdf',
        await updated(signed, (document) => document.getPage(0).drawText('More')),
      );
      await expectError(page, 'pdf-changed');
      await bring('signed.pdf', signed);
      await expect(page.getByText('The signature of “Erika Mustermann” is intact')).toBeVisible();
      await expect(page.locator('main')).not.toContainText(/qualified/i);
      await send(page, server);

      const bundle = await downloadBy(page, 'Download the evidence (ZIP)');
      expect(await verifyOffline(server, info, bundle.bytes)).toEqual({
        eid: 'operator',
        'eid-token': 'operator',
        signature: 'proof',
        'signature-issuer': 'unconfirmed',
        'signature-revocation': 'unconfirmed',
      });
    } finally {
      pki.close();
    }
  });
});
