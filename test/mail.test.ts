import ICAL from 'ical.js';
import { expect, test } from 'vitest';
import { sendRequest } from '@/lib/client/person/request/send-request';
import { HandbackError } from '@/lib/core/errors';
import { eventsOfType } from '@/lib/core/events/chain';
import { DAY, HOUR, MINUTE } from '@/lib/core/time';
import { stampStatus } from '@/lib/core/timestamp/status';
import { smtpError } from '@/lib/server/practice/mailbox';
import { attachment } from './support/services';
import { codeOf, COMPANY, PERSON, startWorld } from './support/world';

const typesOf = ({ chain }) => chain.events.map(({ type }) => type);

/** A relay that answers the company's address with `state.refusal` while that is set. */
const refusing = (state) => ({
  onRcptTo: ({ address }, _, done) => done(address === COMPANY ? state.refusal : null),
});

test('the evidence holds the very bytes that were sent, and the person gets a copy and a reminder', async () => {
  const world = await startWorld();
  const sent = await world.request();
  const record = await sent.record();
  const [event] = eventsOfType(record.chain, 'sent');
  const mail = world.lastMail(COMPANY);

  expect((await sent.own.part(event.parts['mail.eml'])).content).toEqual(mail.raw);
  const smtp = await sent.own.smtpRecord(event.parts['smtp.json']);
  expect(smtp).toMatchObject({ outcome: 'accepted', to: COMPANY, peer: { role: 'relay' } });
  // The record's unsalted hash is stored in the clear, so the record must be unguessable.
  expect(smtp.nonce).toHaveLength(43);
  expect(smtp.transcript).toContain(`C: RCPT TO:<${COMPANY}>`);
  expect(attachment(mail, /pdf$/)).toEqual(await sent.own.letter(record));

  const copy = world.lastMail(PERSON);
  expect(copy.parsed.text).toContain('Acme GmbH has until 5 April 2027');
  expect(Buffer.from(attachment(copy, /jws$/)).toString()).toBe(event.jws);
  expect(Buffer.from(attachment(copy, /ics$/)).toString()).toContain('DTSTART;VALUE=DATE:20270405');
  expect(record.state.deadline.lastDay).toBe('2027-04-05');
});

test('451 greylisting is retried, across a restart, and the clock starts when the mail is out', async () => {
  const relay = { refusal: smtpError(451, '4.7.1 Greylisted') };
  const world = await startWorld({ smtp: refusing(relay), start: '2027-03-04T22:50:00Z' });
  const sent = await world.request();
  await world.pass(MINUTE);
  expect(await sent.record()).toMatchObject({ state: { stage: 'delayed', deadline: undefined } });

  await world.restart();
  relay.refusal = null;
  await world.pass(HOUR);
  await world.pass(HOUR);
  const record = await sent.record();
  expect(typesOf(record)).toEqual(['created', 'deferred', 'sent']);
  expect(record.state.deadline.steps[0]).toMatchObject({ kind: 'received', day: '2027-03-05' });
  expect(world.mails.filter(({ to }) => to === COMPANY)).toHaveLength(1);
});

test.each([
  ['550 at once', smtpError(550, `5.1.1 <${COMPANY}> unknown`), 0],
  ['four days of 451', smtpError(451, '4.3.0 Try later'), 4 * DAY + MINUTE],
])('%s is a bounce: the person is told, and no clock runs', async (_, refusal, wait) => {
  const world = await startWorld({ smtp: refusing({ refusal }) });
  const sent = await world.request();
  await world.pass(wait);
  expect(await sent.record()).toMatchObject({ state: { stage: 'bounced', deadline: undefined } });
  expect(world.lastMail(PERSON).parsed).toMatchObject({
    subject: expect.stringMatching(/^Not delivered/),
    text: expect.stringContaining(refusal.message),
  });
  expect(world.logs.join()).toContain(`"smtpStatus":"${refusal.responseCode}"`);
  expect(world.logs.join()).not.toContain('acme');
});

test('the relay’s login stays out of the person’s record', async () => {
  const logins = [];
  const world = await startWorld({
    smtp: {
      disabledCommands: ['STARTTLS'],
      allowInsecureAuth: true,
      onAuth: (auth, _, done) => done(null, { user: logins.push(auth.password) }),
    },
    env: ({ relay }) => ({ SMTP_URL: `smtp://operator:p%40ss@127.0.0.1:${relay.port}` }),
  });
  const sent = await world.request();
  const [event] = eventsOfType((await sent.record()).chain, 'sent');
  const { transcript } = await sent.own.smtpRecord(event.parts['smtp.json']);
  expect(logins).toContain('p@ss');
  expect(
    transcript.filter((line) => line.startsWith('C:')).map((line) => line.split(' ')[1]),
  ).toEqual(['EHLO', 'MAIL', 'RCPT', 'DATA']);
});

test('sending the same request twice mails it once', async () => {
  const world = await startWorld();
  const sent = await world.request();
  await sendRequest(sent.vault, sent.signed);
  await world.settle();
  expect(world.mails.filter(({ to }) => to === COMPANY)).toHaveLength(1);
  expect(sent.vault.document.cases).toHaveLength(1);
});

test('with every calendar down the request goes out; its stamps are retried, then upgraded', async () => {
  const world = await startWorld();
  world.calendar.down = true;
  const sent = await world.request();
  const statuses = async () => {
    const { chain, stamps } = await sent.record();
    return [chain.created.facts.letter, ...chain.events.map(({ hash }) => hash)].map(
      (digest) => stampStatus(stamps.get(digest).ots).kind,
    );
  };
  expect(world.lastMail(COMPANY)).toBeDefined();
  expect(await statuses()).toEqual(['missing', 'missing', 'missing']);

  await world.restart();
  world.calendar.down = false;
  await world.pass(MINUTE);
  expect(await statuses()).toEqual(['pending', 'pending', 'pending']);
  await world.pass(2 * HOUR);
  expect(await statuses()).toEqual(['anchored', 'anchored', 'anchored']);
});

test('line breaks and markup stay text in headers, HTML and the reminder', async () => {
  const world = await startWorld();
  await world.request({
    name: 'Eve\r\nBcc: spy@evil.example\r\n\r\n<script>alert(1)</script> =?utf-8?q?x?=',
    companyName: 'Example, Inc.; Köln\nEND:VEVENT <a href="//evil.example">',
  });
  const name = 'Eve Bcc: spy@evil.example <script>alert(1)</script> =?utf-8?q?x?=';
  const { parsed } = world.lastMail(COMPANY);
  expect(parsed.subject).toContain(name);
  expect(parsed.headers.map(({ key }) => key)).not.toContain('bcc');
  expect(parsed.text).toContain(name);
  expect(world.mails.map(({ to }) => to)).toEqual([PERSON, COMPANY, PERSON]);
  for (const mail of world.mails) expect(mail.parsed.html).not.toMatch(/<script|href="\/\/evil/);

  const calendar = new ICAL.Component(
    ICAL.parse(Buffer.from(attachment(world.lastMail(PERSON), /ics$/)).toString()),
  );
  const summaries = calendar
    .getAllSubcomponents('vevent')
    .map((event) => event.getFirstPropertyValue('summary'));
  expect(summaries).toEqual([
    'Last day for Example, Inc.; Köln END:VEVENT <a href="//evil.example"> to answer your data request',
  ]);
});

test('only the request invites a reply to the person', async () => {
  const world = await startWorld();
  await world.officer(await world.request());
  const [request, code] = world.mails
    .filter(({ to }) => to === COMPANY)
    .map(({ parsed }) => parsed.replyTo);
  expect([request, code]).toEqual([[{ address: PERSON, name: '' }], undefined]);
});

test.for([
  ['its event', ['finish-job'], true],
  ['anything about it', ['finish-job', 'rewrite-job'], false],
])(
  'a mail goes once, and is recorded in the end, while the database refuses %s',
  async ([, refused, restart]) => {
    const world = await startWorld();
    const person = await world.newPerson();
    const { store } = world.instance.context;
    const { apply } = store;
    store.apply = (...changes) =>
      changes.some((change) => refused.includes(change.do))
        ? Promise.reject(new HandbackError('storage-full'))
        : apply(...changes);
    const sent = await world.request({}, person);
    for (let hour = 0; hour < (restart ? 3 : 260); hour++) await world.pass(HOUR);

    store.apply = apply;
    if (restart) await world.restart();
    await world.pass(HOUR);
    const record = await sent.record();
    expect([typesOf(record), world.mails.filter(({ to }) => to === COMPANY).length]).toEqual([
      ['created', 'sent'],
      1,
    ]);
    const smtp = await sent.own.smtpRecord(record.chain.events[1].parts['smtp.json']);
    expect(smtp.time).toBe('2027-03-05T09:30:00Z');
  },
);

test('no code or request goes to a return path, where its requester could read it', async () => {
  const world = await startWorld();
  const path = `hb1.${'a'.repeat(20)}.0.${'a'.repeat(26)}.abcdef`;
  const person = await world.newPerson();
  for (const address of [`${path}@handback.example`, `${path}+x@mail.handback.example`]) {
    const body = { address };
    expect([
      await codeOf(world.api.call('sendMailboxCode', { body })),
      await codeOf(world.api.call('sendKeeperCode', { body })),
      await codeOf(world.request({ companyEmail: address }, person)),
    ]).toEqual(Array(3).fill('address-reserved'));
  }
  const atDomain = {
    channel: 'webform',
    webform: 'https://handback.example/form',
    companyDomain: 'handback.example',
  };
  const incoming = await world.openLink(await world.request(atDomain, person));
  expect(await codeOf(incoming.sendCode(`${path}@handback.example`))).toBe('address-reserved');
  expect(world.mails.filter(({ to }) => to !== PERSON)).toEqual([]);
});
