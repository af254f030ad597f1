import { join } from 'node:path';
import Database from 'better-sqlite3';
import { decrypt, decryptSessionKeys, readMessage } from 'openpgp';
import { expect, test } from 'vitest';
import { gpgCommands } from '@/lib/client/company/gpg-commands';
import { buildReceipt } from '@/lib/client/company/receipt';
import { forward } from '@/lib/client/person/case/forward';
import { buildTransferReceipt } from '@/lib/client/person/case/transfer-receipt';
import { sendRequest } from '@/lib/client/person/request/send-request';
import { Inbox } from '@/lib/client/receiver/inbox';
import { Received } from '@/lib/client/receiver/received';
import { fetchOffer } from '@/lib/client/shared/offer';
import { utf8 } from '@/lib/core/bytes';
import { readArchive, writeArchive } from '@/lib/core/evidence/archive';
import { bundleFiles, readBundle } from '@/lib/core/evidence/bundle';
import { sealingKey, unseal } from '@/lib/core/keys/seal';
import { DAY } from '@/lib/core/time';
import { newInboxCode } from '@/lib/core/transfer/inbox';
import { offerToken, sealOffer } from '@/lib/core/transfer/offer';
import { installedFonts } from '@/lib/server/fonts';
import { newInbox, RECEIVER } from './support/inbox';
import { leaks } from './support/leaks';
import { filesIn, lacks, pdfText, runOn } from './support/tools';
import {
  checksMatching,
  codeOf,
  PERSON,
  readDelivery,
  readStored,
  source,
  startWorld,
} from './support/world';

const newest = async (inbox) => Received.open(inbox, (await inbox.arrivals())[0]);
const titles = async (sent) => (await sent.record()).chain.events.map(({ type }) => type).slice(2);

test.skipIf(lacks('pdftotext'))(
  'a delivery reaches the person and the receiver, whose receipts verify',
  async () => {
    const world = await startWorld();
    const inbox = await newInbox(world);
    const { receiver } = await fetchOffer(
      world.api,
      ` <${inbox.link.toUpperCase().replace('#', '%23')}>.`,
    );
    const sent = await world.request({ receiver, access: true });
    expect(sent.own.statement.scope.access).toBe(false);
    expect(pdfText(sent.signed.submission.letter)).toContain(
      `transmit this data directly to ${RECEIVER.name}`,
    );

    const { event, incoming, answer } = await world.deliver(sent, [source('pulse.csv', 'bpm\n72')]);
    expect(world.lastMail(RECEIVER.address).parsed.subject).toContain('has arrived');
    const waiting = await newest(inbox);
    expect([waiting.status, waiting.request.statement.person.email]).toEqual(['waiting', PERSON]);
    expect(await codeOf(readStored(await waiting.delivery()))).toBe('transfer-not-accepted');

    const accepted = await waiting.decide(true);
    expect(await codeOf(accepted.decide(false))).toBe('transfer-decided');
    await accepted.decide(true);
    await world.settle();
    expect(await readStored(await accepted.delivery())).toEqual(
      await readDelivery(sent.own, event),
    );
    expect(world.lastMail(PERSON).parsed.text).toContain('has accepted your data');
    expect(await titles(sent)).toEqual(['delivered', 'decided']);

    const theirs = await accepted.receipt(installedFonts);
    const receipts = [
      theirs,
      await buildTransferReceipt(sent.own, world.describe(), event, installedFonts),
      await buildReceipt(incoming, answer, installedFonts),
    ];
    for (const receipt of receipts) {
      expect(pdfText(receipt)).toMatch(/Pulsewise[^]*pulse\.csv/);
      expect((await world.verify(receipt)).verdict).toBe('unconfirmed');
    }
    expect(checksMatching(await world.verify(theirs), /^(letter|receiver|chain)$/)).toEqual([
      'letter: unconfirmed',
      expect.stringMatching(/^chain/),
      expect.stringMatching(/^receiver/),
    ]);

    // Nothing that is stored identifies the receiver, not even the ids of its key.
    const marks = {
      ...RECEIVER,
      fingerprint: receiver.fingerprint,
      key: Buffer.from(receiver.key, 'base64url'),
    };
    expect(leaks(marks, { ...filesIn(world.dataDir), logs: world.logs.join() })).toEqual([]);
    const db = new Database(join(world.dataDir, 'handback.sqlite'), { readonly: true });
    const keyId = Buffer.from(inbox.key.subkeys[0].getKeyID().write());
    const ofCase = [
      ...db.prepare('select sealed from parts').pluck().all(),
      ...Object.values(filesIn(join(world.dataDir, 'blobs'))),
    ];
    expect(ofCase.filter((stored) => stored.includes(keyId))).toEqual([]);
    expect(
      leaks(
        { id: sent.id },
        { arrivals: Buffer.concat(db.prepare('select sealed from arrivals').pluck().all()) },
      ),
    ).toEqual([]);
    db.close();

    // Only a receiver's evidence may have a cover in place of the letter.
    const evidence = readBundle(await readArchive(await world.bundle(sent)));
    const stripped = await writeArchive(
      bundleFiles({ ...evidence, letter: accepted.request }),
      new Date(),
    );
    expect(checksMatching(await world.verify(stripped), /^chain/)).toEqual([
      'chain: bundle-file-missing',
    ]);
  },
);

test('what is forwarded opens nothing else, and can be declined or taken back', async () => {
  const world = await startWorld();
  const inbox = await newInbox(world);
  const sent = await world.request();
  const pass = (name) => forward(sent.own, inbox.offer, [source(name, 'bpm\n72')]);
  expect(await codeOf(pass('early.csv'))).toBe('delivery-unknown');
  const { event } = await world.deliver(sent, [source('all.csv', 'bpm,diagnosis\n72,secret')]);
  expect(await inbox.arrivals()).toEqual([]);

  await pass('a.csv');
  const first = await (await newest(inbox)).decide(true);
  const stored = await first.delivery();
  expect(await readStored(stored)).toEqual({ 'a.csv': Buffer.from('bpm\n72') });
  expect((await world.verify(await first.receipt(installedFonts))).verdict).toBe('unconfirmed');

  // Even if the receiver had the original delivery's ciphertext, neither its own key nor the
  // forward's session key would decrypt it.
  const original = await sent.own.delivery(event);
  expect(await codeOf(readStored({ ...original, key: inbox.key }))).toBe('wrong-key');
  const message = async (delivery) => readMessage({ binaryMessage: await delivery.segment(0, {}) });
  const sessionKeys = await decryptSessionKeys({
    message: await message(stored),
    decryptionKeys: inbox.key,
  });
  await expect(decrypt({ message: await message(original), sessionKeys })).rejects.toThrow();
  const [{ ticket: token }] = await inbox.arrivals();
  const call = { case: sent.id, token, delivery: event.facts.delivery, index: '0' };
  for (const name of ['readSegment', 'readLetter', 'readCase'])
    expect(await codeOf(world.api.call(name, call))).toBe('token-invalid');

  await pass('b.csv');
  const declined = await (await newest(inbox)).decide(false);
  expect(await codeOf(declined.delivery())).toBe('transfer-not-accepted');
  await pass('c.csv');
  await sent.own.eraseDelivery((await newest(inbox)).id);
  expect(await codeOf(newest(inbox))).toBe('delivery-unknown');
  expect((await sent.record()).deliveries.map(({ id }) => id).sort()).toEqual(
    [event.facts.delivery, first.id].sort(),
  );
  expect(await titles(sent)).toEqual([
    'delivered',
    'forwarded',
    'decided',
    'forwarded',
    'decided',
    'forwarded',
    'erased',
  ]);
  await world.settle();
  expect((await world.verify(await world.bundle(sent))).verdict).toBe('unconfirmed');

  await world.pass(92 * DAY);
  expect(await inbox.arrivals()).toEqual([]);
});

test('after an obstacle, or once the inbox is gone, data goes to the person alone', async () => {
  const world = await startWorld();
  const inbox = await newInbox(world);
  const sent = await world.request({ receiver: inbox.offer.receiver });
  const officer = await world.officer(sent);
  await world.answer(officer, 'obstacle', 'Our export cannot be split.');
  expect((await sent.record()).state.stage).toBe('waiting');
  await officer.incoming.refresh();
  const { event } = await world.deliver(sent, [source('a.csv', 'a')], officer);
  expect(await inbox.arrivals()).toEqual([]);
  expect(await codeOf(readStored({ ...(await sent.own.delivery(event)), key: inbox.key }))).toBe(
    'wrong-key',
  );

  const second = await world.request({ receiver: inbox.offer.receiver }, sent.person);
  await inbox.delete();
  expect(await codeOf(fetchOffer(world.api, inbox.link))).toBe('inbox-unknown');
  const late = await world.deliver(second, [source('a.csv', 'a')]);
  expect([
    late.event.parts['receiver.json'],
    Object.keys(await readDelivery(second.own, late.event)),
  ]).toEqual([undefined, ['a.csv']]);
});

test('the server cannot swap a receiver’s key or purpose, nor a requester rename one', async () => {
  const world = await startWorld();
  const [inbox, other] = [await newInbox(world), await newInbox(world, { name: 'Impostor' })];
  const { fingerprint } = inbox.offer.receiver;
  const signedOf = async ({ offer: { receiver } }) => {
    const sealed = await world.api.call('readOffer', { token: offerToken(receiver.fingerprint) });
    const { offer, signature, ...rest } = JSON.parse(
      Buffer.from(
        await unseal(sealingKey(utf8(receiver.fingerprint), 'offer/key'), 'offer', sealed, 'x'),
      ),
    );
    return {
      ...rest,
      offer: new Uint8Array(Buffer.from(offer, 'base64url')),
      signature: new Uint8Array(Buffer.from(signature, 'base64url')),
    };
  };
  const [ours, theirs] = [await signedOf(inbox), await signedOf(other)];
  const reworded = {
    ...ours,
    offer: utf8(Buffer.from(ours.offer).toString().replace('plan', 'sell')),
  };
  for (const [served, code] of [
    [theirs, 'key-swapped'],
    [reworded, 'message-forged'],
  ]) {
    world.tap = async (request, pass) =>
      request.url.endsWith('/offer')
        ? new Response(await sealOffer(fingerprint, served))
        : pass(request);
    expect(await codeOf(fetchOffer(world.api, inbox.link))).toBe(code);
  }
  world.tap = (request, pass) => pass(request);
  expect(await codeOf(fetchOffer(world.api, inbox.link.slice(0, -1)))).toBe('offer-link-invalid');
  expect(await codeOf(fetchOffer(world.api, inbox.link.replace('handback', 'other')))).toBe(
    'offer-elsewhere',
  );

  const person = await world.newPerson();
  const renamed = await world.sign(person, {
    receiver: { ...other.offer.receiver, address: 'dpo@bank.example' },
  });
  expect(await codeOf(sendRequest(person.vault, renamed))).toBe('receiver-wrong');
  const content = {
    ...RECEIVER,
    address: 'dpo@bank.example',
    categories: ['devices'],
    language: 'en',
  };
  expect(await codeOf(Inbox.create(world.api, person.ticket, newInboxCode(), content))).toBe(
    'mailbox-unconfirmed',
  );
});

test.skipIf(lacks('gpg'))(
  'GnuPG’s message reaches both, also in a case that the server never read',
  async () => {
    const world = await startWorld();
    const inbox = await newInbox(world);
    const sent = await world.request({ receiver: inbox.offer.receiver, channel: 'mailbox' });
    const { incoming, ticket } = await world.officer(sent);
    const { token } = await incoming.delegate(ticket);
    const put = async (keys) => {
      const lines = gpgCommands(incoming.request, token, 'data.csv', keys)
        .replace(/curl .*/, `base64 ${sent.id}.gpg`)
        .replace(
          'gpg --yes',
          'gpg --homedir . --no-autostart --faked-system-time 20270306T000000 --yes',
        );
      const body = Buffer.from(runOn({ 'data.csv': 'bpm\n72' }, 'sh', '-c', lines), 'base64');
      const headers = { Authorization: `Bearer ${token}`, 'Content-Length': String(body.length) };
      return (
        await world.instance.handle(
          new Request(`${world.api.origin}/api/v1/cases/${sent.id}/message`, {
            method: 'PUT',
            headers,
            body,
          }),
        )
      ).json();
    };
    expect((await put(incoming.request.recipients)).error.code).toBe('not-for-receiver');
    await put(incoming.deliveryKeys);
    expect(await readStored(await (await (await newest(inbox)).decide(true)).delivery())).toEqual({
      'data.csv': Buffer.from('bpm\n72'),
    });
  },
);
