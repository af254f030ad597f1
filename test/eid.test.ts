import { decodeJwt } from 'jose';
import { describe, expect, onTestFinished, test } from 'vitest';
import { sendRequest, withLetter } from '@/lib/client/person/request/send-request';
import { UnsentRequest } from '@/lib/client/person/request/unsent-request';
import { Vault } from '@/lib/client/person/vault/vault';
import { fromUtf8, toBase64Url } from '@/lib/core/bytes';
import { readArchive } from '@/lib/core/evidence/archive';
import { EID_ATTESTATION, verifyEid } from '@/lib/core/identity/eid';
import { newCaseKey, publicKeyBytes } from '@/lib/core/keys/case-key';
import { sha256 } from '@/lib/core/keys/hash';
import { writeStatement } from '@/lib/core/request/statement';
import { DAY, HOUR } from '@/lib/core/time';
import { recoverySecret } from '@/lib/core/vault/slot';
import { readTrust } from '@/lib/core/verify/trust';
import { bytesOf, reindexed, textOf, zip } from './support/bundles';
import { startEid, walk } from './support/providers';
import { filesIn, lacks, pdfText } from './support/tools';
import { checksMatching, codeOf, COMPANY, ORIGIN, startWorld } from './support/world';

const FORM = { given: 'Erika', family: 'Mustermann', born: '1984-08-12', level: 'high' };

async function start(options = {}) {
  const eid = await startEid(ORIGIN, options);
  onTestFinished(() => eid.close());
  const world = await startWorld({ env: eid.settings });
  if (options.strict) eid.rotate(await world.api.call('readClientKeys', {}));
  const waiting = await world.unsent();
  const logIn = async (form = {}, { unsent } = waiting) =>
    unsent.comeBack(await walk(await unsent.startLogin('test'), { ...FORM, ...form }));
  return { eid, world, logIn, ...waiting };
}

describe('an eID login', () => {
  test('keeps a national number from the company, and verifies once the provider is gone', async () => {
    const { eid, world, logIn, unsent, send } = await start();
    await logIn({ given: 'ÉRIKA Maria' });
    const oldKeys = await readTrust(await eid.keySet());
    const token = unsent.entry.idToken;
    expect(unsent.progress.surplus.map(([claim]) => claim)).toEqual(['sub', 'national_number']);
    const sent = await send();
    expect(sent.vault.document.unsent).toEqual([]);
    eid.rotate();
    const newKeys = await readTrust(await eid.keySet());
    eid.stop();

    const { request, letter } = await world.openLink(sent);
    expect(request.proofs.eid.token).toBeUndefined();
    expect(request.proven.eid).toMatchObject({
      provider: 'Test eID',
      level: 'high',
      person: { givenName: 'ÉRIKA Maria', familyName: 'Mustermann', birthDate: '1984-08-12' },
    });
    expect(JSON.stringify(decodeJwt(request.proofs.eid.attestation))).not.toContain('PRACTICE-');
    if (!lacks('pdftotext'))
      expect(pdfText(letter)).toContain(
        'Test eID identified the author as ÉRIKA Maria Mustermann, born 1984-08-12',
      );
    const kept = [...Object.values(filesIn(world.dataDir)).map(textOf), ...world.logs].join();
    for (const secret of ['Mustermann', '1984-08-12', 'PRACTICE-', token.split('.')[2]])
      expect(kept).not.toContain(secret);

    const judged = async (...args) => checksMatching(await world.verify(...args), /^eid/);
    expect(await judged(await world.bundle(sent))).toEqual([
      'eid: operator',
      'eid-token: unconfirmed',
    ]);
    const full = await world.bundle(sent, { idToken: true });
    expect(fromUtf8((await readArchive(full)).get('id-token.jwt'))).toBe(token);
    expect(await judged(full, newKeys)).toEqual(['eid: operator', 'eid-token: operator']);
    expect(await judged(full, oldKeys)).toEqual(['eid: operator', 'eid-token: proof']);

    const files = (await readArchive(full)).set('id-token.jwt', bytesOf(await eid.forge(token)));
    expect(await judged(await zip(reindexed(files)))).toEqual(['eid: eid-token-invalid']);
  });

  test('works with PAR, private_key_jwt and an encrypted token', async () => {
    const { eid, world, logIn, unsent, send } = await start({ strict: true });
    expect([...new URL(await unsent.startLogin('test')).searchParams.keys()].sort()).toEqual([
      'client_id',
      'request_uri',
    ]);
    await logIn();
    expect(eid.sent.split('.')).toHaveLength(5);
    await unsent.showToken(true);
    const { letter } = await world.openLink(await send());
    expect(checksMatching(await world.verify(letter), /^eid/)).toEqual([
      'eid: operator',
      'eid-token: operator',
    ]);
  });

  const named = ({ given, family, born }) => ({
    given_name: given,
    family_name: family,
    birthdate: born,
  });
  test.each([
    [
      'id-austria',
      {},
      { 'urn:pvpgvat:oidc.eid_citizen_qaa_eidas_level': 'http://eidas.europa.eu/LoA/high' },
      'high',
    ],
    ['idura', {}, { authenticationtype: 'urn:grn:authn:no:bankid' }, 'substantial'],
    [
      'itsme',
      { strict: true, par: false },
      { acr: 'http://itsme.services/v2/claim/acr_advanced' },
      'high',
    ],
  ])(
    'the %s preset reads a token of that shape, and shows one that tells no more',
    async (preset, options, claims, level) => {
      const { logIn, unsent } = await start({
        ...options,
        entry: { preset },
        claims: (form) => ({ ...named(form), ...claims }),
      });
      await logIn();
      expect((await unsent.proven()).eid).toMatchObject({ level, tokenChecked: true });
    },
  );

  test('finds nested claims, and leaves out a birth date that is no day', async () => {
    const paths = {
      givenName: ['profile', 'first'],
      familyName: ['profile', 'last'],
      birthDate: ['profile', 'born'],
    };
    const { logIn, unsent } = await start({
      entry: { claims: paths, levels: { high: 'high' } },
      claims: ({ given, family, level }) => ({
        acr: level,
        profile: { first: given, last: family, born: '0000-08-12', number: 7 },
      }),
    });
    await logIn();
    expect((await unsent.proven()).eid.person).toEqual({
      givenName: 'Erika',
      familyName: 'Mustermann',
    });
    expect(unsent.progress.surplus.map(([claim]) => claim)).toEqual([
      'sub',
      'profile.born',
      'profile.number',
    ]);
  });

  test('outlasts a cancel, an outage and another device, and its code works once', async () => {
    const { eid, world, logIn, unsent, person, tools } = await start();
    expect(await codeOf(logIn({ cancel: '' }))).toBe('provider-cancelled');
    expect(await codeOf(unsent.startLogin('other'))).toBe('provider-unknown');

    const late = await walk(await unsent.startLogin('test'), FORM);
    await world.pass(2 * HOUR);
    expect(await codeOf(unsent.comeBack(late))).toBe('visit-stale');

    const query = await walk(await unsent.startLogin('test'), FORM);
    expect(await codeOf(unsent.comeBack(query.replace('state=', 'state=x')))).toBe('visit-stale');
    const vault = await Vault.unlock(world.api, recoverySecret(person.code));
    const [elsewhere] = UnsentRequest.allIn({ ...tools, vault });
    await elsewhere.comeBack(query);
    expect((await elsewhere.proven()).eid.level).toBe('high');
    expect(await codeOf(unsent.comeBack(query))).toBe('visit-stale');

    // The first tab has not seen that login, and must neither erase it nor send without it.
    expect(await codeOf(unsent.letter())).toBe('request-changed');

    eid.stop();
    expect(await codeOf(elsewhere.startLogin('test'))).toBe('eid-failed');
    await elsewhere.removeLogin();
    expect(vault.document.unsent[0].entry.idToken).toBeUndefined();
    await world.pass(DAY);
    expect(await codeOf(elsewhere.startLogin('test'))).toBe('statement-stale');
  });
});

test('a request whose reply was lost cannot be changed, and is not sent twice', async () => {
  const { world, logIn, unsent, send } = await start();
  await logIn();
  world.tap = async (request, pass) => {
    const response = await pass(request);
    return request.url.endsWith('/cases') ? new Response('', { status: 418 }) : response;
  };
  expect(await codeOf(send())).toBe('server-unexpected');
  expect(await codeOf(unsent.removeLogin())).toBe('request-sent');
  expect(await codeOf(send({ letter: Uint8Array.of(1) }))).toBe('request-sent');
  await send();
  expect(world.mails.filter(({ to }) => to === COMPANY)).toHaveLength(1);
});

const FAULTS = [
  ['eid-other-request', { nonce: sha256('another request') }],
  ['eid-audience', { aud: 'another-service' }],
  ['eid-audience', { aud: ['handback', 'another-service'] }],
  ['eid-issuer', { iss: 'https://another.example' }],
  ['eid-algorithm', {}, 'HS256'],
  ['eid-unsigned', {}, 'none'],
  ['eid-token-invalid', {}, 'RS256', 'stranger'],
  ['eid-level', { acr: 'http://eidas.europa.eu/LoA/low' }],
  ['eid-level', { acr: 'constructor' }],
  ['eid-no-name', { family_name: undefined }],
];

describe('a login is refused', () => {
  test('at the provider’s return, each fault under its own code', async () => {
    const { eid, logIn, unsent } = await start();
    const codes = [];
    for (const [, ...how] of [
      ...FAULTS,
      ['', { exp: 1_000_000_000 }],
      ['', { auth_time: 1_500_000_000 }],
    ]) {
      eid.tamper = (token) => eid.forge(token, ...how);
      codes.push(await codeOf(logIn()));
    }
    eid.tamper = undefined;
    expect(codes).toEqual([
      ...FAULTS.map(([code]) => code),
      'eid-token-invalid',
      'eid-old-session',
    ]);
    expect(await codeOf(logIn({ given: 'Max' }))).toBe('eid-name');
    expect(await codeOf(logIn({ level: 'low' }))).toBe('eid-level');
    expect((await unsent.proven()).eid).toBeUndefined();
  });

  test('offline too, even if the instance has attested the token', async () => {
    const { eid, world, logIn, unsent } = await start();
    await logIn();
    const { signer } = world.instance.context.keys;
    const attested = decodeJwt(unsent.progress.proofs.eid.attestation);
    const judge = async (token, changes = {}) => {
      const attestation = await signer.sign(EID_ATTESTATION, {
        ...attested,
        token: sha256(token),
        ...changes,
      });
      return codeOf(verifyEid({ attestation, token }, unsent.hashed, signer.publicKey));
    };
    const { idToken } = unsent.entry;
    expect(await judge(idToken)).toBe('no error');
    for (const [code, ...how] of FAULTS)
      expect(await judge(await eid.forge(idToken, ...how))).toBe(code);
    expect(await judge(await eid.forge(idToken, { given_name: 'Max' }))).toBe('eid-token-invalid');
    expect(
      await judge(await eid.forge(idToken, { acr: 'http://eidas.europa.eu/LoA/substantial' })),
    ).toBe('eid-token-invalid');
  });

  test('by the server, for another request, another name or a swapped key', async () => {
    const { world, logIn, unsent, person } = await start();
    await logIn();
    const letter = await unsent.letter();
    const submit = ({ entry, progress }, eid = unsent.progress.proofs.eid) =>
      codeOf(
        sendRequest(
          person.vault,
          withLetter({ entry, proofs: { ...progress.proofs, eid } }, letter),
        ),
      );

    expect(await submit((await world.unsent({}, person)).unsent)).toBe('eid-other-request');

    const key = await newCaseKey(world.now());
    const recipients = [
      { role: 'person', fingerprint: key.getFingerprint(), key: toBase64Url(publicKeyBytes(key)) },
    ];
    const statement = fromUtf8(writeStatement({ ...unsent.hashed.statement, recipients }).bytes);
    expect(await submit({ ...unsent, entry: { ...unsent.entry, statement } })).toBe(
      'eid-key-swapped',
    );

    // A custom client can skip the browser's check of the name, so the server must check it too.
    const impostor = (await world.unsent({ name: 'Max Beispiel' }, person)).unsent;
    const query = await walk(await impostor.startLogin('test'), FORM);
    const { attestation } = await world.api.call('finishLogin', {
      body: { visit: impostor.progress.visit.visit, query },
    });
    expect(await submit(impostor, { attestation })).toBe('eid-name');
    expect(await submit(unsent, { attestation: unsent.progress.proofs.mailbox })).toBe(
      'eid-attestation-invalid',
    );
  });
});
