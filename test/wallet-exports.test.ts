import { describe, expect, test } from 'vitest';
import { utf8 } from '@/lib/core/bytes';
import {
  ensureExportSize,
  EXPORT_LIMITS,
  openExportFile,
  readExportFile,
  sealExport,
} from '@/lib/core/log/envelope';
import { readImport } from '@/lib/core/log/migration';
import { recipientsIn } from '@/lib/core/log/recipients';
import { MOST_TRANSACTIONS } from '@/lib/core/log/transactions';
import {
  MIGRATION,
  SECRET_CREDENTIAL,
  shownTo,
  transaction,
  walletFile,
} from './support/wallet-logs';
import { codeOf } from './support/world';

const PASSPHRASE = 'Grüße aus dem Wallet';
const file = await walletFile(MIGRATION, PASSPHRASE);
const parts = file.split('.');
const open = async (content, passphrase = PASSPHRASE) =>
  readImport(await openExportFile(await readExportFile(Buffer.from(content)), passphrase));

test('a wallet’s file tells who got what, and nothing of its credentials', async () => {
  const imported = await open(file);
  expect(JSON.stringify(imported)).not.toContain(SECRET_CREDENTIAL);
  expect(imported.log[2]).toMatchObject({ failure: 'Declined by the user', received: [] });
  const claims = ['family_name', 'birthdate'];
  expect(recipientsIn(imported.log)).toMatchObject([
    { name: '<b>Hotel</b> Seeblick', email: 'rezeption@seeblick.example', country: 'AT', claims },
    { name: 'Acme Mobility GmbH', email: 'privacy@acme.example', last: '2026-07-29T09:11:20Z' },
  ]);
});

describe('every shape gives the same entry', () => {
  const name = 'Acme Mobility GmbH';
  const flat = (more) => transaction('1', shownTo(name, more));
  const german = { lang: 'de', content: 'Acme Mobilität' };
  test.each(
    Object.entries({
      'a bare array': [MIGRATION.transactionLog[0]],
      'flat, and wrapped': { TransactionLog: [flat({ isIntermediary: 'FALSE' })] },
      'a name with its language': [flat({ interactingPartyName: { lang: 'en', content: name } })],
      'a list of names': [flat({ interactingPartyName: [german, { lang: 'en', content: name }] })],
      'a time with a zone': [flat({ time: '2026-07-29T11:11:20+02:00' })],
      'claims as paths': [
        flat({ listOfClaimsPresented: [{ claims: [['family_name'], { path: ['birthdate'] }] }] }),
      ],
    }),
  )('%s', (_, content) => expect(readImport(content).log).toEqual([readImport(MIGRATION).log[0]]));

  test('“FALSE” is a failure, and an entry with no time is counted', () =>
    expect(
      readImport([flat({ transactionResult: 'FALSE' }), flat({ time: 'soon' })]),
    ).toMatchObject({ log: [{ failure: '' }], skipped: 1 }));

  test('a log whose days could be read in two ways is refused, with one of them', async () => {
    await expect(open(JSON.stringify([flat({ time: '01/02/2026 09:11' })]))).rejects.toMatchObject({
      code: 'export-times',
      details: { time: '01/02/2026 09:11' },
    });
    expect(await codeOf(open('[{"time": "noon", "dish": "soup"}]'))).toBe('export-unknown');
  });
});

describe('a file as people save it opens like a clean one', () => {
  const [header, key, iv, ciphertext, tag] = parts;
  const json = { protected: header, iv, ciphertext, tag };
  test.each(
    Object.entries({
      'wrapped by a mail program': file.replace(/.{76}/g, '$&\r\n'),
      'UTF-16': Buffer.from(`\ufeff${file}\r\n`, 'utf16le'),
      'in a Markdown fence': `\`\`\`\n${file}\n\`\`\`\n`,
      'decrypted, in a Markdown fence': `\`\`\`json\r\n${JSON.stringify(MIGRATION)}\r\n\`\`\``,
      'flattened JSON': JSON.stringify({ ...json, encrypted_key: key }),
      'general JSON': JSON.stringify({ ...json, recipients: [{ encrypted_key: key }] }),
      'decrypted, with a comma too many': JSON.stringify(MIGRATION).replace(/]}$/, ',],}'),
    }),
  )('%s', async (_, content) => expect(await open(content)).toEqual(readImport(MIGRATION)));

  test('a passphrase typed on a Mac, with a space after it', async () =>
    expect(await open(file, `${PASSPHRASE.normalize('NFD')} `)).toEqual(readImport(MIGRATION)));
});

test('each fault has its own code', async () => {
  const withHeader = (changes) => {
    const header = { ...JSON.parse(Buffer.from(parts[0], 'base64url')), ...changes };
    return parts.with(0, Buffer.from(JSON.stringify(header)).toString('base64url')).join('.');
  };
  const flipped = (parts[3][0] === 'A' ? 'B' : 'A') + parts[3].slice(1);
  expect(await codeOf(open(file, 'Grüße aus dem wallet'))).toBe('passphrase-wrong');
  expect(await codeOf(open(parts.with(3, flipped).join('.')))).toBe('export-damaged');
  expect(await codeOf(open('{"orders": []}'))).toBe('export-unknown');

  // These faults are reported before the passphrase is asked for, and so before any round of key
  // derivation is run.
  const read = (text) => codeOf(() => readExportFile(utf8(text)));
  expect(await read(file.slice(0, -100))).toBe('export-damaged');
  for (const p2c of [EXPORT_LIMITS.mostRounds + 1, 2 ** 40, 0, 1.5])
    expect(await read(withHeader({ p2c }))).toBe('export-rounds');
  expect(await read(withHeader({ p2c: EXPORT_LIMITS.mostRounds }))).toBe('no error');
  expect(await read(withHeader({ alg: 'dir' }))).toBe('export-algorithm');
  expect(await read('%PDF-1.7')).toBe('export-unknown');

  expect(await codeOf(() => ensureExportSize(EXPORT_LIMITS.bytes + 1))).toBe('export-too-large');
  expect(await codeOf(() => readImport(Array(MOST_TRANSACTIONS + 1)))).toBe('log-too-long');
  for (const weak of ['hunter2', 'a'.repeat(30)])
    expect(await codeOf(sealExport([], weak))).toBe('passphrase-weak');
});
