import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder } from '@/test/support/tools';
import { openInstance } from '../instance';
import { readConfig } from './config';

const PRODUCTION = { HANDBACK_URL: 'http://localhost:8080', SMTP_URL: 'smtp://127.0.0.1:2525' };

test('with no settings it is try-out mode, on loopback alone', () => {
  expect(readConfig({ PORT: ' "4000" ', HANDBACK_URL: '' })).toMatchObject({
    practice: true,
    bind: '127.0.0.1',
    relay: undefined,
    calendars: ['http://localhost:4000/practice/calendar'],
  });
});

test.each([
  [{ PORT: 'http' }, 'PORT must'],
  [{ SMTP_URL: 'smtp://mail.example' }, 'SMTP_URL is set, but HANDBACK_URL is not'],
  [{ ...PRODUCTION, HANDBACK_URL: 'http://handback.example' }, 'HANDBACK_URL must'],
  [{ ...PRODUCTION, HANDBACK_URL: 'https://handback.example/app' }, 'HANDBACK_URL must'],
  [{ ...PRODUCTION, HANDBACK_URL: 'https://handback.example' }, 'HANDBACK_HOSTING must'],
  [{ ...PRODUCTION, SMTP_URL: 'http://user:hunter2@mail.example' }, 'SMTP_URL must'],
  [{ ...PRODUCTION, OTS_CALENDARS: 'calendar.example' }, 'OTS_CALENDARS must'],
  [{ ...PRODUCTION, HANDBACK_CSC_CLIENT_SECRET: 'hunter2' }, 'HANDBACK_CSC_URL must be set'],
  [{ HANDBACK_EID_PROVIDERS: 'eid.json' }, 'HANDBACK_EID_PROVIDERS is set, but'],
  [{ HANDBACK_KEEP_CASES_DAYS: '30' }, 'cannot outlive'],
])('%j is refused by name', (env, message) => {
  expect(() => readConfig(env)).toThrow(message);
  expect(() => readConfig(env)).not.toThrow('hunter2');
});

test('a relay elsewhere must offer TLS unless that is turned off', () => {
  const tlsOf = (SMTP_URL) => readConfig({ ...PRODUCTION, SMTP_URL }).relay.tls;
  expect(
    ['smtp://mail.example', 'smtps://mail.example', 'smtp://mail.example?requireTLS=false'].map(
      tlsOf,
    ),
  ).toEqual(['starttls', 'implicit', 'none']);
});

test('keys are made once, and never silently replaced or used in the other mode', async () => {
  const HANDBACK_DATA_DIR = tempFolder();
  onTestFinished(() => rmSync(HANDBACK_DATA_DIR, { recursive: true }));
  const fingerprint = async (env) => {
    const instance = await openInstance(readConfig({ HANDBACK_DATA_DIR, ...env }));
    await instance.close();
    return instance.describe().fingerprint;
  };
  expect(await fingerprint()).toBe(await fingerprint());
  await expect(fingerprint(PRODUCTION)).rejects.toThrow('was made in try-out mode');
  writeFileSync(join(HANDBACK_DATA_DIR, 'keys.json'), '{}');
  await expect(fingerprint()).rejects.toThrow('does not hold Handback instance keys');
  rmSync(join(HANDBACK_DATA_DIR, 'keys.json'));
  await expect(fingerprint()).rejects.toThrow('is missing');
});

test('eID providers are read as editors save them, and a fault is named without its secret', () => {
  const folder = tempFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const read = (content) => {
    writeFileSync(join(folder, 'eid.json'), content);
    return readConfig({ ...PRODUCTION, HANDBACK_EID_PROVIDERS: join(folder, 'eid.json') })
      .eidProviders;
  };
  const austria = { preset: 'id-austria', clientId: 'handback', clientSecret: 'hunter2' };
  const file = (...providers) => JSON.stringify({ v: 1, providers }, null, 2);
  expect(read(Buffer.from(`\ufeff${file(austria)}`, 'utf16le'))).toMatchObject([
    { id: 'id-austria', auth: 'client_secret_post' },
  ]);

  for (const [content, message] of [
    [file(austria).replace('"hunter2"', 'hunter2'), 'not well-formed JSON'],
    [Buffer.from(file({ ...austria, name: 'Österreich' }), 'latin1'), 'UTF-8'],
    [file(austria, austria), 'same id'],
    [file({ ...austria, issuer: 'http://eid.example' }), 'providers.0.issuer: must be an https'],
    [file({ ...austria, parameters: { nonce: 'x' } }), 'parameters.nonce'],
    [file({ ...austria, minimumLevle: 'high' }), 'minimumLevle'],
    [file({ ...austria, clientSecret: undefined }), 'needs clientSecret'],
    [file({ ...austria, decryptionKeyFile: 'absent.pem' }), 'absent.pem cannot be read'],
    [file({ preset: 'itsme', clientId: 'x', signingKeyFile: 'x' }), 'service:CODE'],
  ]) {
    expect(() => read(content)).toThrow(message);
    expect(() => read(content)).not.toThrow('hunter2');
  }
});
