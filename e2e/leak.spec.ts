import { join } from 'node:path';
import Database from 'better-sqlite3';
import { readPrivateKey } from 'openpgp';
import { leaks } from '@/test/support/leaks';
import { filesIn } from '@/test/support/tools';
import {
  deliver,
  downloadBy,
  openAsOfficer,
  press,
  sendRequest,
  unlockWithCode,
} from './support/actions';
import { expect, test } from './support/fixtures';

const PLANTED = {
  name: 'Zebulon Quackenbush-Xy',
  email: 'zq.marmalade@person-plant.example',
  company: 'Vexing Walrus Holdings',
  companyEmail: 'dpo.xylophone@company-plant.example',
  customerNumber: 'CUST-77QX-5150-ZZ',
};
const FILE = {
  fileName: 'diagnosis-kumquat-2026.csv',
  fileContent: 'the purple aardvark paid 4711 for turnips',
};

test('the server keeps nothing that names anyone, and is never sent a secret', async ({
  server,
  device,
}) => {
  const requests = {};
  const watched = async (options) => {
    const page = await device(options);
    // Interception makes the browser hand over every body, binary ones too.
    await page.context().route('**', async (route) => {
      const request = route.request();
      const head = JSON.stringify([request.url(), await request.allHeaders()]);
      requests[`${Object.keys(requests).length} ${request.method()} ${request.url()}`] =
        Buffer.concat([Buffer.from(head), request.postDataBuffer() ?? Buffer.of()]);
      await route.continue();
    });
    return page;
  };

  const person = await watched({ passkeys: 'prf' });
  await person.addInitScript(() => {
    const results = PublicKeyCredential.prototype.getClientExtensionResults;
    PublicKeyCredential.prototype.getClientExtensionResults = function () {
      window.prfOutput = [...new Uint8Array(results.call(this).prf.results.first)];
      return results.call(this);
    };
  });
  const { recoveryCode, link, mail } = await sendRequest(person, server, PLANTED);
  const officer = await watched();
  await openAsOfficer(officer, server, link, PLANTED.companyEmail);
  await deliver(officer, { [FILE.fileName]: FILE.fileContent });
  await downloadBy(officer, 'Download the receipt (PDF)');

  const prfOutput = Buffer.from(await person.evaluate(() => window.prfOutput));
  const vaultKey = Buffer.from(
    await person.evaluate(() => JSON.parse(sessionStorage['handback.v1.vault']).value.key),
    'base64url',
  );
  await person.goto('/cases');
  await press(person, 'Lock');
  await unlockWithCode(person, recoveryCode);
  await person.getByRole('link', { name: PLANTED.company }).click();
  expect((await downloadBy(person, `Save ${FILE.fileName}`)).bytes.toString()).toBe(
    FILE.fileContent,
  );
  await person.getByText('Technical details').click();
  const caseKey = await readPrivateKey({
    armoredKey: (await downloadBy(person, 'Export the private key')).bytes.toString(),
  });

  const secrets = {
    ...FILE,
    recoveryCode,
    bareRecoveryCode: recoveryCode.replaceAll('-', ''),
    prfOutput,
    vaultKey,
    signingKey: caseKey.keyPacket.privateParams.seed,
    decryptionKey: caseKey.subkeys[0].keyPacket.privateParams.d,
  };
  expect([prfOutput.length, vaultKey.length]).toEqual([32, 32]);

  await server.mail(PLANTED.email, /Your data has arrived/);
  await server.mail(PLANTED.companyEmail, /is recorded/);
  const db = new Database(join(server.dataDir, 'handback.sqlite'), { readonly: true });
  await expect
    .poll(() => db.prepare("select count(*) from jobs where kind = 'mail'").pluck().get())
    .toBe(0);
  db.close();

  // The search finds what is there: the request does pass through the server, encoded twice over.
  expect(leaks(PLANTED, requests).filter((leak) => leak.endsWith('/api/v1/cases'))).toHaveLength(5);
  expect(leaks({ company: PLANTED.company }, { mail: mail.raw })).toHaveLength(1);
  expect(
    Object.entries(requests)
      .find(([name]) => /PUT .*segments/.test(name))[1]
      .includes(caseKey.subkeys[0].getKeyID().write()),
  ).toBe(true);

  expect(leaks(secrets, requests)).toEqual([]);
  const stored = { ...filesIn(server.dataDir), logs: server.logs() };
  expect(Object.keys(stored).filter((path) => path.startsWith('blobs'))).toHaveLength(2);
  expect(
    leaks(
      { ...PLANTED, ...secrets, linkSecret: link.split('#')[1] },
      { ...stored, paths: Object.keys(stored).join() },
    ),
  ).toEqual([]);
  expect(server.logs()).not.toMatch(/\b\d+\.\d+\.\d+\.\d+\b|::1/);
});
