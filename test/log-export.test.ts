import { compactDecrypt } from 'jose';
import { expect, test } from 'vitest';
import { openArchived } from '@/lib/client/person/case/archived-case';
import { catchUp } from '@/lib/client/person/log/catch-up';
import { exportAll, exportLog, restoreInto } from '@/lib/client/person/vault/migration';
import { newPassphrase } from '@/lib/core/log/envelope';
import { readImport } from '@/lib/core/log/migration';
import { installedFonts } from '@/lib/server/fonts';
import { plainComplaint } from './support/complaints';
import { lacks, pdfText } from './support/tools';
import { codeOf, COMPANY, source, startWorld } from './support/world';

const passphrase = newPassphrase();

/** Decrypts an export with `jose` alone, using none of our code. */
async function opened(file) {
  const { plaintext, protectedHeader } = await compactDecrypt(file, Buffer.from(passphrase), {
    keyManagementAlgorithms: ['PBES2-HS256+A128KW'],
    maxPBES2Count: 600_000,
  });
  expect(protectedHeader).toMatchObject({ enc: 'A128GCM', p2c: 600_000 });
  return JSON.parse(Buffer.from(plaintext).toString());
}

test('the log has each transaction once, failed ones too, outlives its case, and opens with plain jose', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const { vault, own } = sent;
  const officer = await world.officer(sent);
  await world.answer(officer, 'refused', 'We would rather not.');
  await world.deliver(sent, [source('orders.csv', 'id\n1\n')], officer);
  await world.followUp(sent, {
    type: 'noted',
    account: { what: 'complaint', authority: 'AT', day: '2027-03-05' },
  });
  for (let i = 0; i < 2; i++) await catchUp([own]);
  await own.delete();

  const party = {
    name: 'Acme GmbH',
    contact: [COMPANY],
    identifier: 'acme.example',
    country: 'DE',
  };
  const { log } = vault.document;
  expect(log.filter(({ detail }) => !/was mailed|passed on/i.test(detail ?? ''))).toMatchObject([
    { type: 'request', party, asked: ['all'], document: expect.stringMatching(/^[\da-f]{64}$/) },
    { type: 'mail', party },
    { type: 'answer', party, failure: 'We would rather not.' },
    { type: 'delivery', party, received: [expect.any(String)] },
    { type: 'complaint', party: { country: 'AT' } },
    { type: 'deletion', party },
  ]);

  const transactions = await opened(await exportLog(vault, log, passphrase));
  expect(
    transactions.slice(2, 5).map((one) => [one.time, one.transactionType, one.transactionResult]),
  ).toEqual([
    ['2027-03-05T09:30:00', 'OtherTransaction', 'NotCompleted'],
    ['2027-03-05T09:30:00', 'OtherTransaction', 'Completed'],
    ['2027-03-05T09:30:00', 'DPAReport', 'Completed'],
  ]);
  expect(readImport(transactions).log).toEqual(log);
  expect(vault.document.log.at(-1).type).toBe('export');
});

test('only the full backup has keys, no file has a token, and a restored log is added to', async () => {
  const [first, second] = [await startWorld(), await startWorld({ start: '2027-05-01T08:00:00Z' })];
  const { vault, own, id } = await first.request();
  const { caseKey, ownerToken } = own.entry;
  const migration = await opened(await exportAll(vault, 'migration', passphrase));
  const backup = await opened(await exportAll(vault, 'backup', passphrase));
  expect(Object.keys(migration.handback.cases[0])).toEqual(['id', 'statement', 'open']);
  expect(JSON.stringify(migration)).not.toContain('PRIVATE KEY');
  expect(backup.handback.cases).toMatchObject([{ id, caseKey, open: true }]);
  expect(JSON.stringify([migration, backup])).not.toContain(ownerToken);

  const { vault: next } = await second.newPerson();
  const types = () => next.document.log.map(({ type }) => type).join(' ');
  await restoreInto(next, readImport(backup), false);
  expect(types()).toBe('import');
  for (let i = 0; i < 2; i++) await restoreInto(next, readImport(migration), true);
  expect(types()).toBe('request mail import import import');
  expect(next.document.moved).toMatchObject([{ id, caseKey }]);

  const entry = { time: '2027-01-01T00:00:00Z', type: 'other', detail: 'a'.repeat(1000) };
  const log = Array.from({ length: 2000 }, (_, i) => ({ ...entry, id: String(i) }));
  expect(await codeOf(restoreInto(next, { cases: [], log }, true))).toBe('import-too-large');
  expect(types()).toBe('request mail import import import');
});

test.skipIf(lacks('pdftotext'))(
  'a complaint from a backup claims silence as shown only up to the day of the backup',
  async () => {
    const world = await startWorld();
    const { vault } = await world.request();
    const here = { origin: 'https://second.example', time: '2027-06-01T08:00:00Z' };
    const backedUp = async () =>
      readImport(await opened(await exportAll(vault, 'backup', passphrase))).cases[0];
    const early = await backedUp();
    await world.passTo('2027-05-01T08:00:00Z');
    const [before, after] = [
      await openArchived(early, here),
      await openArchived(await backedUp(), here),
    ];
    expect(before.grounds).toMatchObject([{ name: 'silence', shown: false }]);
    expect(after.grounds).toMatchObject([{ name: 'silence', shown: true }]);

    const { pdf } = await before.complain(plainComplaint(before.grounds), installedFonts);
    expect(pdfText(pdf)).toContain('2027-06-01');
    expect(await world.verify(pdf)).toMatchObject({
      verdict: 'unconfirmed',
      summary: { history: { state: { stage: 'waiting' } } },
    });

    const statement = early.statement.replace('Acme', 'Apex');
    expect(await codeOf(openArchived({ ...early, statement }, here))).toBe('export-damaged');
  },
);
