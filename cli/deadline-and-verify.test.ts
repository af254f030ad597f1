import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { handback } from '@/test/support/cli';
import { serveHttp } from '@/test/support/services';
import { publicData } from '@/test/support/tools';

const VECTORS = 'test/vectors/v1';
const TRUST = [
  '--trust',
  `${VECTORS}/trust/handback.json`,
  '--trust',
  `${VECTORS}/trust/authority.pem`,
];

test('deadline prints the last day and its steps', async () => {
  const { json } = await handback([
    'deadline',
    '--received',
    '2026-03-05',
    '--country',
    'de',
    '--json',
  ]);
  expect([json.lastDay, json.steps.map(({ kind }) => kind)]).toEqual([
    '2026-04-07',
    ['received', 'one-month', 'weekend', 'holiday', 'last-day'],
  ]);
  const { stdout } = await handback([
    'deadline',
    '--received',
    '2027-01-30T23:30Z',
    '--country',
    'DE',
    '--extended',
  ]);
  expect(stdout).toMatch(/^2027-04-30\n {2}Counted as received on Sunday,? 31 January 2027/);
});

test.each([
  [['deadline', '--received', '2027-02-30', '--country', 'DE'], '--received must'],
  [['deadline', '--received', '03/05/2027', '--country', 'DE'], '--received must'],
  [['deadline', '--received', '2027-03-05', '--country', 'US'], '--country must'],
  [['deadline'], 'required option'],
  [['verify', 'no-such-file'], 'does not exist'],
  [['verify', 'README.md'], 'not Handback evidence'],
  [['verify', '/dev/zero'], 'limit of 64 MB'],
  [
    ['verify', `${VECTORS}/waiting.zip`, '--trust', 'README.md'],
    'README.md: This is not something to trust',
  ],
  [['verify', `${VECTORS}/waiting.zip`, '--header', '1=abc'], '160 hexadecimal digits'],
])('%j exits with 2 and says why', async (args, message) => {
  expect(await handback(args)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('verify exits with 1 for invalid evidence alone', async () => {
  expect(await handback(['verify', `${VECTORS}/complaint.pdf`, ...TRUST])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^VALID[^]*the last day was 7 April 2026/),
  });
  expect(await handback(['verify', `${VECTORS}/complaint.pdf`, '--json'])).toMatchObject({
    status: 0,
    json: { verdict: 'unconfirmed' },
  });
  const { status, json } = await handback([
    'verify',
    `${VECTORS}/invalid/shortened-chain.zip`,
    '--json',
    ...TRUST,
  ]);
  expect([status, json.verdict, json.request]).toEqual([1, 'invalid', undefined]);
  expect(json.checks.at(-1)).toEqual({
    id: 'chain',
    status: 'fail',
    code: 'chain-shortened',
    detail: expect.any(String),
  });
});

const folder = publicData('timestamps');

describe.skipIf(!folder)('the reference client’s examples', () => {
  const hex = (name) => readFileSync(join(folder, `${name}.header.hex`), 'utf8');
  const verify = async (name, more = [], env = {}) => {
    const { json, stderr } = await handback(
      ['verify', join(folder, `${name}.txt.ots`), '--json', ...more],
      env,
    );
    return { ...json.checks[0], verdict: json.verdict, stderr };
  };
  const against = (header) => ['--header', `358391=${hex(header)}`];

  test('hello-world verifies against the real header, and is unconfirmed without one', async () => {
    const file = ['--file', join(folder, 'hello-world.txt')];
    expect(await verify('hello-world', [...file, ...against('block-358391')])).toMatchObject({
      verdict: 'valid',
      detail: expect.stringContaining('2015-05-28T15:41:18Z'),
    });
    expect(await verify('hello-world', file)).toMatchObject({ verdict: 'unconfirmed' });
    expect(await verify('hello-world', ['--file', 'README.md'])).toMatchObject({
      verdict: 'invalid',
      code: 'stamp-for-other-file',
    });
  });

  test('bad-stamp is invalid against the real header and the forged one', async () => {
    expect(await verify('bad-stamp', against('block-358391'))).toMatchObject({
      verdict: 'invalid',
      code: 'stamp-not-in-block',
    });
    expect(await verify('bad-stamp', against('forged-easy'))).toMatchObject({
      verdict: 'invalid',
      code: 'header-no-work',
    });
  });

  test('a header can be fetched, and an explorer that answers 429 leaves the stamp unconfirmed', async () => {
    const replies = {
      '/api/block-height/358391': 'ab'.repeat(32),
      [`/api/block/${'ab'.repeat(32)}/header`]: hex('block-358391'),
    };
    const explorer = await serveHttp(
      ({ url }) =>
        new Response(replies[new URL(url).pathname], { status: url.includes('/api/') ? 200 : 429 }),
    );
    onTestFinished(explorer.close);
    const fetching = (path) =>
      verify('hello-world', ['--fetch-headers'], { HANDBACK_ESPLORA_URL: explorer.url + path });
    expect(await fetching('/api/')).toMatchObject({ verdict: 'valid' });
    expect(await fetching('/busy')).toMatchObject({
      verdict: 'unconfirmed',
      stderr: expect.stringContaining('could not be fetched'),
    });
  });
});
