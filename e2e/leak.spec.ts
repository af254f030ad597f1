import { join } from 'node:path';
import Database from 'better-sqlite3';
import { readKey, readPrivateKey } from 'openpgp';
import { leaks, sharedOnlyBy, valuesOf } from '@/test/support/leaks';
import { linkIn } from '@/test/support/services';
import { filesIn } from '@/test/support/tools';
import {
  agree,
  deliver,
  downloadBy,
  fillQuestions,
  openAsOfficer,
  press,
  see,
  sendRequest,
  unlockWithCode,
} from './support/actions';
import { expect, test } from './support/fixtures';
import { seedRequest } from './support/seed';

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

test('no stored field joins two cases of one person and one company, or a case to its vault', async ({
  server,
  device,
}) => {
  const [person, officer] = [await device({ passkeys: 'prf' }), await device()];
  const answer = async (link) => {
    await openAsOfficer(officer, server, link, PLANTED.companyEmail);
    await deliver(officer, { [FILE.fileName]: FILE.fileContent });
    return /\/r\/(\w+)/.exec(link)[1];
  };
  const first = await answer((await sendRequest(person, server, PLANTED)).link);

  // Whatever a stranger's case has too joins nothing. It is made in between, so that it also has any time that the two share.
  const stranger = await seedRequest(server);
  await stranger.deliver('other.csv', 'x'.repeat(FILE.fileContent.length));

  await fillQuestions(person, PLANTED);
  await agree(person);
  await press(person, 'Sign and send');
  await see(person, `Sent. ${PLANTED.company} has until`);
  const second = await answer(
    linkIn((await server.mail(PLANTED.companyEmail, /portability request/)).text),
  );
  expect(second).not.toBe(first);

  const db = new Database(join(server.dataDir, 'handback.sqlite'), { readonly: true });
  await expect
    .poll(() => db.prepare("select count(*) from jobs where kind = 'mail'").pluck().get())
    .toBe(0);
  const rows = db
    .prepare("select name from sqlite_master where type = 'table'")
    .pluck()
    .all()
    .flatMap((table) =>
      db
        .prepare(`select * from "${table}"`)
        .all()
        .map((row) => ({ table, row })),
    );
  db.close();
  const blobs = Object.entries(filesIn(join(server.dataDir, 'blobs')));
  const caseOf = ({ table, row }) =>
    table === 'cases'
      ? row.id
      : table === 'pieces'
        ? rows.find((other) => other.row.id === row.delivery_id).row.case_id
        : row.case_id;
  const valuesIn = (matches) => valuesOf(rows.filter(matches).map(({ row }) => row));
  const [one, two, unrelated] = [first, second, stranger.id].map((id) => [
    ...valuesIn((row) => caseOf(row) === id),
    ...blobs.filter(([path]) => path.includes(id)).map(([, bytes]) => Buffer.from(bytes)),
  ]);
  expect(blobs).toHaveLength(6);

  // The search finds a join where there is one: a shared column, or a key id inside a ciphertext.
  const { owner_hash: hash, public_key: key } = rows.find(({ row }) => row.id === first).row;
  const keyId = (await readKey({ binaryKey: key })).subkeys[0].getKeyID();
  const planted = [hash, Buffer.concat([Buffer.from('x'), keyId.write()])];
  expect(sharedOnlyBy(one, [...two, ...planted], unrelated)).toEqual([hash, keyId.toHex()]);

  expect(sharedOnlyBy(one, two, unrelated)).toEqual([]);
  // A batch of stamps is shared by whatever was stamped in the same moment, and tells no more than its time.
  const elsewhere = valuesIn((row) => !caseOf(row) && row.table !== 'batches').filter(
    (value) => typeof value !== 'number',
  );
  expect(sharedOnlyBy([...one, ...two], elsewhere, unrelated)).toEqual([]);
});
