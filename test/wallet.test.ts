import { readFileSync, writeFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { SignJWT } from 'jose';
import { describe, expect, onTestFinished, test } from 'vitest';
import { verifyPresentation } from '@/lib/core/identity/presentation';
import { newCertificate } from '@/lib/core/signature/new-certificate';
import { readTrust } from '@/lib/core/verify/trust';
import { x5cOf } from '@/lib/server/practice/pid';
import { readConfig } from '@/lib/server/settings/config';
import { MAX_ANSWER_BYTES } from '@/lib/server/wallet/routes';
import { serveHttp } from './support/services';
import { filesIn, publicData } from './support/tools';
import { answerAsWallet, ERIKA, walletWorld } from './support/wallet';
import { checksMatching, codeOf, startWorld } from './support/world';

const vector = publicData('sd-jwt');

describe.skipIf(!vector)('the example of OpenID4VP 1.0', () => {
  const read = (name) => readFileSync(`${vector}/${name}`, 'utf8');
  const verify = (changes) => {
    const { nonce, aud, iat } = JSON.parse(read('kb_jwt_payload.json'));
    return verifyPresentation(
      read('sd_jwt_presentation.txt').replace(/\s/g, ''),
      JSON.parse(read('issuer-public-key.json')),
      { nonce, audience: aud, time: new Date(iat * 1000), ...changes },
    );
  };
  test('verifies, and gives the published claims', async () =>
    expect(await verify()).toEqual(JSON.parse(read('verified_contents.json'))));
  test('fails with another nonce', async () =>
    expect(await codeOf(verify({ nonce: '1234567891' }))).toBe('wallet-other-request'));
});

async function start(more) {
  let pid;
  const world = await startWorld({
    env: async ({ now, dataDir }) => (pid = await walletWorld(dataDir, now(), more)).settings,
  });
  const waiting = await world.unsent();
  const fetch = (url, init) => world.instance.handle(new Request(url, init));
  const answer = async (device, show = pid.show) =>
    answerAsWallet(await waiting.unsent.startWallet(device), show, fetch);
  const outcome = async (show) => {
    await answer('other', show);
    return codeOf(waiting.unsent.comeBack(''));
  };
  return { world, pid, fetch, answer, outcome, ...waiting };
}

test('a wallet is asked for name and birth date alone, and its proof verifies offline', async () => {
  const { world, pid, answer, unsent, send } = await start();
  const { request, said, post } = await answer('same');
  expect(request.client_id).toMatch(/^x509_hash:/);
  expect(request.dcql_query.credentials[0].claims.flatMap(({ path }) => path)).toEqual([
    'given_name',
    'family_name',
    'birthdate',
  ]);
  expect(JSON.stringify(request)).not.toMatch(/acme/i);
  expect((await post()).status).toBe(404);

  // An attacker who sent this link to a victim would have the visit, but not the response code.
  expect(await codeOf(unsent.comeBack('?response_code=guess'))).toBe('visit-stale');
  expect(await unsent.comeBack(new URL(said.redirect_uri).search)).toBe(true);
  const bundle = await world.bundle(await send());
  expect(checksMatching(await world.verify(bundle), /^(eid|wallet)/)).toEqual([
    'eid: operator',
    'eid-token: operator',
    'wallet-status: unconfirmed',
  ]);
  const root = await readTrust(new TextEncoder().encode(pid.rootPem));
  expect(
    (await world.verify(bundle, root)).checks.find(({ id }) => id === 'eid-token'),
  ).toMatchObject({
    restsOn: 'proof',
    detail: expect.stringContaining('(Test PID issuer: urn:eudi:pid:1)'),
  });
  const kept = [...Object.values(filesIn(world.dataDir)), ...world.logs];
  expect(kept.filter((content) => /MUSTERMANN|1984-08-12/.test(content.toString()))).toEqual([]);
});

test('by QR code, the report says what that leaves open', async () => {
  const { world, pid, fetch, unsent, send } = await start();
  const link = await unsent.startWallet('other');
  expect(await unsent.comeBack('')).toBe(false);
  expect((await answerAsWallet(link, pid.show, fetch)).said).toEqual({});
  expect(await unsent.comeBack('')).toBe(true);
  const report = await world.verify(await world.bundle(await send()));
  expect(checksMatching(report, /^wallet-device/)).toEqual(['wallet-device: unconfirmed']);
});

test('each wrong presentation fails with its own code, is logged, and leaves the request as it was', async () => {
  const { world, pid, outcome, person } = await start();
  const shown = (changes) => (request) => pid.show(request, changes);
  const edited = (edit) => async (request) => edit((await pid.show(request)).split('~')).join('~');
  const forged = Buffer.from('["salt","given_name","Eve"]').toString('base64url');
  const root = await newCertificate('Test PID root', world.now(), { isAuthority: true });
  const stranger = await newCertificate('Test PID issuer', world.now(), { issuer: root });
  const wrong = {
    'wallet-unbound': edited((parts) => parts.with(-1, '')),
    'wallet-other-request': shown({ nonce: '0'.repeat(64) }),
    'wallet-issuer-unlisted': shown({ by: stranger }),
    'wallet-disclosure-forged': edited((parts) => parts.with(1, forged)),
    'wallet-binding-invalid': edited((parts) => parts.toSpliced(3, 1)),
    'wallet-credential-invalid': shown({ by: { ...pid.issuer, privateKey: root.privateKey } }),
    'wallet-audience': shown({ aud: 'x509_hash:other' }),
    'wallet-stale': shown({ now: new Date(world.now().getTime() - 11 * 60_000) }),
    'wallet-expired': shown({ open: { exp: world.now().getTime() / 1000 } }),
    'wallet-not-pid': shown({ open: { vct: 'urn:example:library-card' } }),
    'eid-name': shown({ claims: { ...ERIKA, family_name: 'Schmidt' } }),
  };
  const found = [];
  for (const show of Object.values(wrong)) found.push(await outcome(show));
  expect(found).toEqual(Object.keys(wrong));
  const failures = person.vault.document.log.filter(({ failure }) => failure);
  expect(new Set(failures.map(({ failure }) => failure)).size).toBe(found.length);
  expect(await outcome(pid.show)).toBe('no error');
});

test('a status list is asked, and anything but a signed “valid” is a refusal', async () => {
  const { world, pid, outcome, send } = await start();
  const stranger = await newCertificate('Test PID issuer', world.now());
  const lists = await serveHttp(async (request) => {
    const path = new URL(request.url).pathname;
    if (path === '/gone') return new Response('', { status: 404 });
    const signer = path === '/foreign' ? stranger : pid.issuer;
    // The example of the Token Status List draft, with two bits each: 1, 2, 0, 3, 0, 1, …
    const bits = Buffer.alloc(path === '/expands' ? 32_000_001 : 3, Buffer.of(0xc9, 0x44, 0xf9));
    const lst = deflateSync(bits).toString('base64url');
    const jwt = await new SignJWT({ status_list: { bits: 2, lst } })
      .setSubject(lists.url + (path === '/moved' ? '/list' : path))
      .setIssuedAt(world.now())
      .setProtectedHeader({ alg: 'ES256', typ: 'statuslist+jwt', x5c: x5cOf(signer) })
      .sign(signer.privateKey);
    return new Response(jwt.padEnd({ '/long': 4_000_001, '/longest': 4_000_000 }[path]));
  });
  onTestFinished(() => lists.close());
  const at = (path, idx) => {
    const open = { status: { status_list: { idx, uri: lists.url + path } } };
    return outcome((request) => pid.show(request, { open }));
  };
  for (const idx of [0, 1, 5]) expect(await at('/list', idx)).toBe('wallet-revoked');
  for (const [path, idx] of [
    ['/gone', 2],
    ['/foreign', 2],
    ['/moved', 2],
    ['/list', 12],
    ['/long', 2],
    ['/expands', 2],
  ])
    expect(await at(path, idx)).toBe('wallet-status-unknown');
  expect(await at('/longest', 4)).toBe('no error');
  const report = await world.verify(await world.bundle(await send()));
  expect(checksMatching(report, /^wallet-status/)).toEqual(['wallet-status: operator']);
});

test('a request takes one sound answer, within ten minutes, and an operator can turn QR codes off', async () => {
  const { world, fetch, unsent } = await start({ qr: false });
  expect(await codeOf(unsent.startWallet('other'))).toBe('provider-unknown');
  const address = new URL(await unsent.startWallet('same')).searchParams.get('request_uri');
  const post = async (body) => (await fetch(address, { method: 'POST', body })).status;
  expect(await post('vp_token=plain')).toBe(400);
  expect(await post('a'.repeat(MAX_ANSWER_BYTES + 1))).toBe(413);
  expect((await fetch(address)).status).toBe(200);
  await world.pass(600_000);
  expect(await post('error=access_denied')).toBe(404);
});

test('a key that is not the certificate’s stops the start', async () => {
  const { world, pid } = await start();
  writeFileSync(`${world.dataDir}/access.pem`, pid.rootPem);
  expect(() => readConfig(world.env)).toThrow(/HANDBACK_WALLET[^]*keyFile/);
});
