// Writes a new set of vectors into the folder that HANDBACK_NEW_VECTORS names. A released set is
// never remade.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { buildReceipt } from '@/lib/client/company/receipt';
import { buildComplaint, gatherEvidence } from '@/lib/client/person/case/complaint';
import { accountConfirmation } from '@/lib/client/person/case/follow-up';
import { groundsOf } from '@/lib/core/complaint/grounds';
import { newAccountCode } from '@/lib/core/identity/account-check';
import { reminderText } from '@/lib/core/request/follow-ups';
import { trustedLists } from '@/lib/core/signature/trusted-lists';
import { installedFonts } from '@/lib/server/fonts';
import { startAuthority } from '../support/authority';
import { plainComplaint } from '../support/complaints';
import { listWith } from '../support/lists';
import { signedBy } from '../support/pdf-edits';
import { startPki } from '../support/pki';
import { startEid, walk } from '../support/providers';
import { ORIGIN, source, startWorld } from '../support/world';
import { faultyBundles } from './faults';

test('make vectors', async () => {
  const authority = await startAuthority();
  onTestFinished(authority.close);
  const [pki, eid] = [startPki(), await startEid(ORIGIN)];
  for (const part of [pki, eid]) onTestFinished(part.close);
  const world = await startWorld({
    start: '2026-03-05T09:30:00Z',
    env: { HANDBACK_TSA_URL: authority.url, ...eid.settings },
  });
  const evidenceOf = async ({ own }) =>
    (await gatherEvidence(own, world.describe(), { manifests: true })).bundle;

  const silent = await world.request();
  const answered = await world.request({}, silent.person);
  const plain = await evidenceOf(silent);

  const { unsent, send } = await world.unsent({}, silent.person);
  const form = { given: 'Erika', family: 'Mustermann', born: '1984-08-12', level: 'high' };
  await unsent.comeBack(await walk(await unsent.startLogin('test'), form));
  const signed = await signedBy(await unsent.letter(), pki.holder(), '2026-03-05T09:30:00Z');
  const identified = await send(await unsent.broughtBack(signed));
  const code = newAccountCode();
  await world.answer(await world.officer(identified), 'account-asked', 'By text message.', code);
  await world.followUp(
    identified,
    accountConfirmation(identified.own, await identified.record(), code),
  );
  const proven = await world.bundle(identified, { idToken: true });

  await world.passTo('2026-03-20T10:00:00Z');
  const officer = await world.officer(answered);
  await world.answer(officer, 'extended', 'Your data is spread over three systems.');
  const file = {
    name: 'reply.eml',
    bytes: new Uint8Array(
      Buffer.from('From: dpo@acme.example\r\nSubject: Re: request\r\n\r\nNoted.\r\n'),
    ),
  };
  await world.followUp(answered, {
    type: 'noted',
    text: 'They also mailed me.',
    account: { what: 'confirmed', day: '2026-03-20' },
    file,
  });

  await world.passTo('2026-04-09T10:00:00Z');
  await world.followUp(silent, {
    type: 'reminded',
    text: reminderText((await silent.record()).state),
  });
  const delivery = await world.deliver(answered, [source('orders.csv', 'id\n1\n')], officer);
  const full = await evidenceOf(answered);

  await world.passTo('2026-04-20T10:00:00Z');
  const grounds = groundsOf((await silent.record()).state);
  const complaint = plainComplaint(grounds);
  const sound = [
    [
      'complaint.pdf',
      (await buildComplaint(silent.own, world.describe(), complaint, installedFonts)).pdf,
      'valid',
      'overdue',
      '2026-04-07',
    ],
    [
      'receipt.pdf',
      await buildReceipt(delivery.incoming, delivery.answer, installedFonts),
      'valid',
      'delivered',
      '2026-06-05',
    ],
    ['waiting.zip', plain, 'valid', 'waiting', '2026-04-07'],
    ['extended-and-delivered.zip', full, 'valid', 'delivered', '2026-06-05'],
    ['identified.zip', proven, 'valid', 'waiting', '2026-04-07'],
    ['request.pdf', silent.signed.submission.letter, 'unconfirmed'],
  ];
  const faulty = await faultyBundles({
    plain,
    full,
    world,
    authority,
    caseKey: await answered.own.key(),
  });
  expect(faulty.length).toBeGreaterThanOrEqual(30);

  const folder = process.env.HANDBACK_NEW_VECTORS;
  mkdirSync(folder);
  for (const name of ['trust', 'invalid']) mkdirSync(join(folder, name));
  const write = (path, content) => (writeFileSync(join(folder, path), content), path);
  write('trust/handback.json', JSON.stringify({ v: 1, key: world.describe().key }));
  write('trust/authority.pem', authority.pem());
  write('trust/provider-keys.json', await eid.keySet());
  write(
    'trust/trusted-lists.json',
    JSON.stringify(trustedLists.encode({ v: 1, countries: [listWith(pki.der('issuer'))] })),
  );
  const vectors = [
    ...sound.map(([name, bytes, verdict, stage, lastDay]) => ({
      file: write(name, bytes),
      verdict,
      stage,
      lastDay,
    })),
    ...faulty.map(({ name, code, bytes }) => ({
      file: write(`invalid/${name}.zip`, bytes),
      verdict: 'invalid',
      code,
    })),
  ];
  write(
    'vectors.json',
    `[\n${vectors.map((vector) => `  ${JSON.stringify(vector)}`).join(',\n')}\n]\n`,
  );
}, 300_000);
