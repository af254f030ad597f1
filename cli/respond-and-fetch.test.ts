import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { accountConfirmation } from '@/lib/client/person/case/follow-up';
import { eventsOfType } from '@/lib/core/events/chain';
import { sha256 } from '@/lib/core/keys/hash';
import { printCode } from '@/lib/core/keys/printed-code';
import { handback } from '@/test/support/cli';
import { codeIn, serveHttp } from '@/test/support/services';
import { described, filesIn, tempFolder } from '@/test/support/tools';
import { COMPANY, readDelivery, source, startWorld } from '@/test/support/world';

async function start() {
  const site = await serveHttp(async (request) => {
    const response = await world.tap(request, (passed) => world.instance.handle(passed));
    if (request.method === 'POST') await world.settle();
    return response;
  });
  const origin = site.url.replace('127.0.0.1', 'localhost');
  const world = await startWorld({ env: { HANDBACK_URL: origin } });
  const sent = await world.request({}, { ...(await world.newPerson()), passkey: undefined });
  const folder = tempFolder();
  onTestFinished(() => {
    site.close();
    rmSync(folder, { recursive: true });
  });
  const at = (...names) => join(folder, ...names);
  const write = (path, content) => {
    mkdirSync(dirname(at(path)), { recursive: true });
    writeFileSync(at(path), content);
    return at(path);
  };
  const run = (args, env) =>
    handback([...args, '--json'], { HANDBACK_STATE_DIR: at('state'), ...env });
  return { world, sent, site, origin, at, write, run };
}

const digests = (files) => Object.entries(files).map(([path, bytes]) => [path, sha256(bytes)]);

test('respond checks the request, resumes a delivery, and gives other answers', async () => {
  const { world, sent, site, origin, at, write, run } = await start();
  const link = `${origin}/r/${sent.id}#${sent.signed.entry.linkSecret}`;
  const respond = (args, env) => run(['respond', link, ...args, '--receipts', at('receipts')], env);
  const files = {
    'export/a/big.bin': randomBytes(9_000_000),
    'export/empty': Buffer.of(),
    'export/ü.csv': Buffer.from('1'),
  };
  for (const [path, content] of Object.entries(files)) write(path, content);

  const untrusted = await respond([at('export'), '--trust', write('key', 'ab'.repeat(32))]);
  expect([untrusted.status, untrusted.json.error.code]).toEqual([1, 'instance-untrusted']);
  const relayed = await run(['respond', link.replace(origin, site.url), '--dry-run']);
  expect([relayed.status, relayed.json.error.code]).toEqual([1, 'wrong-instance']);
  symlinkSync(at('key'), at('export', 'link'));
  expect(await respond([at('export')])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('is a link'),
  });
  rmSync(at('export', 'link'));

  expect(await respond([at('export')])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('HANDBACK_ANSWER_CODE'),
  });
  const HANDBACK_ANSWER_CODE = codeIn(world.lastMail(COMPANY).parsed.text);
  const puts = [];
  world.tap = (request, pass) =>
    request.url.endsWith('segments/1') ? new Response('', { status: 418 }) : pass(request);
  expect((await respond([at('export')], { HANDBACK_ANSWER_CODE })).status).toBe(1);
  expect(Object.values(filesIn(at('state'))).join()).not.toContain('big.bin');
  world.tap = (request, pass) => (
    request.method === 'PUT' && puts.push(request.url.split('/').at(-1)),
    pass(request)
  );
  const { status, json } = await respond([at('export')]);
  expect([status, puts]).toEqual([0, ['1', 'manifest']]);
  expect(json).toMatchObject({
    files: 3,
    request: { person: { name: 'Erika Mustermann' }, lastDay: '2027-04-05' },
  });

  const [event] = eventsOfType((await sent.record()).chain, 'delivered');
  expect(digests(await readDelivery(sent.own, event))).toEqual(digests(files));
  const { checks } = await world.verify(new Uint8Array(readFileSync(json.receipt)));
  expect(checks.find(({ id }) => id === 'manifest').detail).toContain('export/ü.csv');

  const text = write('text', Buffer.from('\ufeffÜber die App.\r\n', 'utf16le'));
  const asked = await respond(['--answer', 'account-asked', '--text-file', text]);
  const record = await sent.record();
  expect(record.entries.at(-1).message.text).toBe('Über die App.');
  expect(accountConfirmation(sent.own, record, asked.json.accountCode).type).toBe(
    'account-confirmed',
  );
  const empty = await respond(['--answer', 'refused']);
  expect([empty.status, empty.json.error.code]).toEqual([2, 'text-missing']);
}, 120_000);

test('respond takes a token in place of a code, and sends it to no other site', async () => {
  const { world, sent, origin, at, write, run } = await start();
  const link = `${origin}/r/${sent.id}#${sent.signed.entry.linkSecret}`;
  const respond = (args, env) => run(['respond', link, ...args, '--receipts', at()], env);
  const { token } = await world.api.call('makeCompanyToken', { token: await world.keeper() });

  const { json } = await respond([
    '--delegate',
    '--token-file',
    write('token', `\ufeff${token}\r\n`),
  ]);
  const HANDBACK_TOKEN = json.uploadToken.token;
  expect((await respond([write('a.csv', '1')], { HANDBACK_TOKEN })).status).toBe(0);
  expect((await sent.record()).entries.at(-1).answerer.via).toBe('upload-token');

  const bearers = [];
  world.tap = (request, pass) => (
    bearers.push(request.headers.get('Authorization')),
    pass(request)
  );
  const foreign = token.replace(/_[0-9a-f]{32}_/, `_${'0'.repeat(32)}_`);
  const refused = await respond([at('a.csv')], { HANDBACK_TOKEN: foreign });
  expect([refused.status, refused.json.error.code]).toEqual([1, 'token-other-site']);
  expect(bearers.join()).not.toContain('hbc1');
}, 120_000);

test('fetch saves each delivery once, below its folder, and never half of one', async () => {
  const { world, sent, site, at, write, run } = await start();
  const officer = await world.officer(sent);
  const hostile = ['../x', '/etc/x', 'CON', 'Name.txt', 'name.txt', 'name.txt/inner'];
  const first = await world.deliver(
    sent,
    [source('good', 'good'), source('big', randomBytes(200_000))],
    officer,
  );
  await world.deliver(
    sent,
    hostile.map((path) => source(path, path)),
    officer,
  );
  const sheet = write(
    'sheet.txt',
    `Handback recovery sheet\r\n\r\n${printCode(sent.code)}\r\n\r\nTo open your requests…`,
  );
  const fetch = () => run(['fetch', site.url, '--to', at('backup'), '--code-file', sheet]);

  const last = `${first.event.facts.delivery}/segments/3`;
  world.tap = (request, pass) =>
    request.url.endsWith(last) ? new Response('damaged') : pass(request);
  write(`backup/.unfinished-${2 ** 30}-abcdef/left`, 'by a killed run');
  const partly = await fetch();
  expect([partly.status, partly.json.failed.map(({ code }) => code)]).toEqual([
    1,
    ['segment-altered'],
  ]);
  const [{ folder }] = partly.json.saved;
  expect(readdirSync(dirname(folder))).toHaveLength(1);
  expect(
    Object.values(described(filesIn(folder)))
      .map(String)
      .sort(),
  ).toEqual(hostile.toSorted());
  expect(Object.keys(filesIn(at()))).toHaveLength(hostile.length + 2);

  world.tap = (request, pass) => pass(request);
  const rest = await fetch();
  expect([rest.status, rest.json.saved.map(({ files }) => files)]).toEqual([0, [2]]);
  expect(filesIn(rest.json.saved[0].folder).good.toString()).toBe('good');

  const again = await run(['fetch', site.url, '--to', at('backup')], {
    HANDBACK_RECOVERY_CODE: sent.code,
  });
  expect(again.json).toEqual({ saved: [], failed: [] });
  expect((await run(['fetch', site.url])).status).toBe(2);
}, 120_000);
