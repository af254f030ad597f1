import { describe, expect, onTestFinished, test } from 'vitest';
import { IncomingRequest, secretFromLetter } from '@/lib/client/company/incoming-request';
import { buildReceipt } from '@/lib/client/company/receipt';
import { Upload } from '@/lib/client/company/upload';
import { buildComplaint, gatherEvidence } from '@/lib/client/person/case/complaint';
import { prepareFollowUp } from '@/lib/client/person/case/follow-up';
import { concat, utf8 } from '@/lib/core/bytes';
import { authorityById } from '@/lib/core/complaint/authorities';
import { groundsOf } from '@/lib/core/complaint/grounds';
import { newSalt, sealPart } from '@/lib/core/events/part';
import { ANSWER_TYPES } from '@/lib/core/events/types';
import { readArchive } from '@/lib/core/evidence/archive';
import { newAccountCode } from '@/lib/core/identity/account-check';
import { signWith } from '@/lib/core/keys/case-key';
import { sha256 } from '@/lib/core/keys/hash';
import { reminderText } from '@/lib/core/request/follow-ups';
import { encodeReadableJson } from '@/lib/core/schema';
import { DAY, MINUTE } from '@/lib/core/time';
import { joinTrust, readTrust } from '@/lib/core/verify/trust';
import { verifyFile } from '@/lib/core/verify/verify';
import { installedFonts } from '@/lib/server/fonts';
import { smtpError } from '@/lib/server/practice/mailbox';
import { startAuthority } from './support/authority';
import { leaks } from './support/leaks';
import { attachment, linkIn } from './support/services';
import { filesIn, lacks, pdfText, runOn } from './support/tools';
import { codeOf, COMPANY, PERSON, source, startWorld } from './support/world';

const evidenceOf = async (world, { own }, manifests = false) =>
  (await gatherEvidence(own, world.describe(), { manifests })).bundle;

test('every kind of answer is an event that only the person can read, with a notification and a receipt', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const officer = await world.officer(sent);
  const traffic = [];
  world.tap = async (request, pass) => (traffic.push(await request.clone().text()), pass(request));

  for (const type of ANSWER_TYPES) {
    const answer = await world.answer(
      officer,
      type,
      ` The quokka file\r\n\r\n\r\nsays <b>${type}</b>\u202e`,
      type === 'account-asked' ? newAccountCode() : undefined,
    );
    const { entries, stamps } = await sent.record();
    const { event, message } = entries.at(-1);
    expect([event.type, message.text]).toEqual([type, `The quokka file\n\nsays <b>${type}</b>`]);
    expect(stamps.get(event.hash).ots).toBeDefined();
    for (const to of [PERSON, COMPANY])
      expect(Buffer.from(attachment(world.lastMail(to), /jws$/)).toString()).toBe(event.jws);

    const report = await verifyFile(
      await buildReceipt(officer.incoming, answer, installedFonts),
      joinTrust(),
    );
    expect(report.summary.history.rows.at(-1).quote).toBe(message.text);
  }
  await world.followUp(sent, {
    type: 'noted',
    text: 'The quokka file again',
    account: { what: 'other', day: '2027-03-05' },
  });

  const mails = Buffer.concat(world.mails.map(({ raw }) => raw));
  expect(
    leaks(
      { text: 'The quokka file' },
      { ...filesIn(world.dataDir), traffic: traffic.join(), mails },
    ),
  ).toEqual([]);
  expect((await officer.incoming.refresh()).entries.filter(({ message }) => message)).toEqual([]);
});

test('an answer needs the code and, where the law asks for them, reasons; repeating it adds nothing', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const { incoming, ticket } = await world.officer(sent);
  expect(await codeOf(incoming.prepareAnswer('extended', ' \n '))).toBe('text-missing');
  expect(await codeOf(incoming.prepareAnswer('refused', 'x'.repeat(4001)))).toBe('text-too-long');

  const give = await incoming.prepareAnswer('refused', '王'.repeat(4000));
  expect(await codeOf(give(sent.own.entry.ownerToken))).toBe('answer-code-required');
  expect(await give(ticket)).toEqual(await give(ticket));
  expect((await sent.record()).entries).toHaveLength(3);
});

test('a company that sends rubbish for reasons extends nothing, and spoils no evidence', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const { incoming, ticket } = await world.officer(sent);
  const answererSalt = newSalt();
  const answerer = encodeReadableJson({
    v: 1,
    address: COMPANY,
    confirmedAt: world.describe().time,
  });
  const padded = JSON.stringify({ v: 1, case: sent.id, type: 'extended', text: 'Reasons' }).padEnd(
    16_500,
  );
  for (const message of [
    // This message claims the commitment of the `answerer.json` that the server will store.
    { commitment: sha256(concat([answererSalt, answerer])), sealed: utf8('rubbish') },
    await sealPart(incoming.request.recipients, utf8(padded)),
    { commitment: '0'.repeat(64), sealed: utf8('rubbish') },
    await sealPart(incoming.request.recipients, utf8('{}')),
  ]) {
    await world.api.call('giveAnswer', {
      case: sent.id,
      token: ticket,
      body: {
        type: 'extended',
        contactKey: incoming.link.contactKey,
        message,
        answererSalt,
      },
    });
  }
  expect((await sent.record()).state).toMatchObject({
    extension: { verdict: 'unreadable' },
    deadline: { lastDay: '2027-04-05' },
  });
  expect((await verifyFile(await evidenceOf(world, sent), joinTrust())).verdict).toBe(
    'unconfirmed',
  );
});

test('a reminder is mailed with the link, signed with the case key, recorded, and shown to the company', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const link = linkIn(world.lastMail(COMPANY).parsed.text);
  expect(await codeOf(async () => reminderText((await sent.record()).state))).toBe('not-overdue');
  await world.pass(33 * DAY);
  const text = reminderText((await sent.record()).state);
  const send = await prepareFollowUp(sent.own, { type: 'reminded', text });
  await send();
  await send();
  await world.settle();

  const mails = world.mails.filter(({ to }) => to === COMPANY);
  expect(mails).toHaveLength(2);
  expect(mails[1].parsed).toMatchObject({
    subject: expect.stringMatching(/^Reminder: overdue/),
    text: expect.stringContaining('ended with 5 April 2027'),
  });
  expect(linkIn(mails[1].parsed.text)).toBe(link);
  expect((await world.openLink(sent)).record.entries.slice(2)).toMatchObject([
    { message: { text } },
    { event: { type: 'relayed', facts: { of: 2, accepted: true } } },
  ]);
  expect(
    leaks(
      { text: 'Please answer at once', name: 'Erika Mustermann', COMPANY },
      filesIn(world.dataDir),
    ),
  ).toEqual([]);
});

test('a note cannot stand in front of the company’s delivery in the report', async () => {
  const world = await startWorld();
  const sent = await world.request();
  await world.pass(2 * DAY);
  await world.deliver(sent, [source('a', 'a')]);
  await world.followUp(sent, { type: 'noted', account: { what: 'refused', day: '2027-03-05' } });
  const { checks } = await verifyFile(await evidenceOf(world, sent), joinTrust());
  expect(checks.at(-1)).toMatchObject({
    status: 'unconfirmed',
    detail: expect.stringMatching(
      /^The company delivered data on 7 March.*own account, the company refused/,
    ),
  });
});

test('a reply that bounces is recorded as such, and leaves the clock running', async () => {
  const relay = {};
  const world = await startWorld({
    smtp: { onRcptTo: ({ address }, _, done) => done(address === COMPANY ? relay.refusal : null) },
  });
  const sent = await world.request();
  relay.refusal = smtpError(550, 'Gone');
  await world.followUp(sent, { type: 'replied', text: 'Hello?' });
  const { state, chain } = await sent.record();
  expect([state.stage, chain.events.at(-1).facts]).toEqual(['waiting', { of: 2, accepted: false }]);
  expect(world.lastMail(PERSON).parsed.subject).toMatch(/^Not delivered: your message/);
});

test('the server relays only what the case key signed for this case, and nothing after a withdrawal', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const other = await world.request({}, sent.person);
  const officer = await world.officer(sent);
  const write = async (signer, changes, linkSecret = sent.own.entry.linkSecret) => {
    const message = utf8(
      JSON.stringify({
        v: 1,
        case: sent.id,
        type: 'replied',
        text: 'Hi',
        time: world.describe().time,
        ...changes,
      }),
    );
    const signature = await signWith(await signer.own.key(), message, world.now());
    return codeOf(
      world.api.call('writeToCompany', {
        ...sent.own.owner,
        body: { linkSecret, message, signature, salt: newSalt() },
      }),
    );
  };
  expect(await write(other)).toBe('message-forged');
  expect(await write(sent, { case: other.id })).toBe('message-foreign');
  expect(await write(sent, { type: 'refused' })).toBe('message-foreign');
  expect(await write(sent, { time: '2027-03-04T09:30:00Z' })).toBe('message-stale');
  expect(await write(sent, { time: undefined })).toBe('message-stale');
  expect(await write(sent, {}, other.own.entry.linkSecret)).toBe('link-mismatch');

  expect(await write(sent, { type: 'withdrawn' })).toBe('no error');
  expect(await write(sent)).toBe('case-withdrawn');
  expect(await codeOf(world.answer(officer, 'acknowledged', ''))).toBe('case-withdrawn');
  expect(await codeOf(world.deliver(sent, [source('a', 'a')], officer))).toBe('case-withdrawn');
});

test('evidence holds no key and no data, opens a manifest only on request, and its link reaches nothing', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const { event } = await world.deliver(sent, [source('telling-name.csv', 'the secret content')]);
  const { caseKey, ownerToken } = sent.own.entry;
  const secrets = {
    name: 'telling-name.csv',
    content: 'the secret content',
    ownerToken,
    key: (await sent.own.key()).subkeys[0].keyPacket.privateParams.d,
    armor: caseKey.slice(60, 120),
  };
  const [closed, opened] = [
    await readArchive(await evidenceOf(world, sent)),
    await readArchive(await evidenceOf(world, sent, true)),
  ];
  expect(leaks(secrets, Object.fromEntries(closed))).toEqual([]);
  expect(leaks(secrets, Object.fromEntries(opened))).toEqual(['name in events/0002/manifest.json']);

  const reader = await IncomingRequest.open(
    world.api,
    sent.id,
    await secretFromLetter(closed.get('request.pdf'), sent.id),
  );
  const token = reader.link.accessToken;
  expect(await codeOf((await reader.prepareAnswer('refused', 'No'))(token))).toBe(
    'answer-code-required',
  );
  expect(await codeOf(new Upload(reader, [source('a', 'a')]).run(token))).toBe(
    'answer-code-required',
  );
  const target = {
    case: sent.id,
    token,
    delivery: event.facts.delivery,
    index: '0',
    commitment: event.parts['answerer.json'],
  };
  for (const name of ['readSegment', 'readManifest', 'readPart'])
    expect(await codeOf(world.api.call(name, target)), name).toBe('token-invalid');
  expect(await codeOf(world.api.call('readMessage', target))).toBe('not-found');
});

test.skipIf(lacks('qpdf', 'pdftotext'))(
  'a complaint stands on its own, and is not made on a ground that has lapsed',
  async () => {
    const world = await startWorld();
    const sent = await world.request();
    const officer = await world.officer(sent);
    await world.pass(33 * DAY);
    const late = await world.officer(sent);
    expect(await codeOf(world.answer(officer, 'extended', 'Busy'))).toBe('answer-code-required');
    await world.answer(late, 'extended', 'We are busy 🦄');
    const grounds = groundsOf((await sent.record()).state).filter(({ shown }) => shown);
    const build = (id) =>
      buildComplaint(
        sent.own,
        world.describe(),
        {
          authority: authorityById(id),
          connection: 'work',
          grounds,
          ownWords: 'One\n\nTwo',
          postalAddress: ['1 Road'],
        },
        installedFonts,
      );

    const { pdf, mail } = await build('DE-NW');
    expect(runOn({ 'a.pdf': pdf }, 'qpdf', '--check', 'a.pdf')).toContain('No syntax');
    const text = pdfText(pdf);
    for (const part of [
      'Nordrhein-Westfalen',
      'because I work',
      '1. No answer.',
      '2. An invalid extension.',
      'ended with 5 April 2027',
      'We are busy [U+1F984]',
      'How to find me in your records',
    ]) {
      expect(text).toContain(part);
    }
    expect(mail).toContain('To: poststelle@ldi.nrw.de');
    expect((await build('FR')).mail).toBeUndefined();

    await world.deliver(sent, [source('a', 'a')], late);
    expect(await codeOf(build('FR'))).toBe('grounds-changed');
  },
);

describe.skipIf(lacks('openssl'))('with a timestamp authority', () => {
  async function setUp() {
    const authority = await startAuthority();
    onTestFinished(authority.close);
    const world = await startWorld({
      start: '2026-03-05T09:30:00Z',
      env: { HANDBACK_TSA_URL: authority.url },
    });
    return {
      authority,
      world,
      trust: joinTrust(await readTrust(authority.pem()), { instances: [world.describe()] }),
    };
  }

  test('one that is down is retried, and evidence is valid without Bitcoin', async () => {
    const { authority, world, trust } = await setUp();
    authority.down = world.calendar.down = true;
    const sent = await world.request();
    expect((await verifyFile(await evidenceOf(world, sent), trust)).verdict).toBe('unconfirmed');
    authority.down = false;
    await world.pass(MINUTE);
    expect((await verifyFile(await evidenceOf(world, sent), trust)).verdict).toBe('valid');
  });

  test('practice evidence is never valid, whatever is trusted', async () => {
    const { world, trust } = await setUp();
    world.instance.context.config.practice = true;
    const { verdict, checks } = await verifyFile(
      await evidenceOf(world, await world.request()),
      trust,
    );
    expect(checks.filter(({ status }) => status === 'pass').map(({ id }) => id)).toEqual(
      expect.arrayContaining(['instance-key', 'timestamp-authority']),
    );
    expect(verdict).toBe('unconfirmed');
  });
});
