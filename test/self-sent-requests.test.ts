import { expect, test } from 'vitest';
import { signingOf } from '@/lib/client/person/case/follow-up';
import { sendRequest } from '@/lib/client/person/request/send-request';
import { linkKeys } from '@/lib/core/keys/link';
import { paperLetter } from '@/lib/core/request/paper-letter';
import { DAY } from '@/lib/core/time';
import { installedFonts } from '@/lib/server/fonts';
import { signedMail } from './support/others-mail';
import { codeIn } from './support/services';
import { lacks, PYTHON, runOn } from './support/tools';
import {
  checksMatching,
  codeOf,
  COMPANY,
  PERSON,
  readDelivery,
  source,
  startWorld,
} from './support/world';

const FORM = {
  channel: 'webform',
  webform: 'help.acme.example/privacy',
  companyDomain: 'https://www.Acme.example/',
};
const dispatched = (via, day, file) => ({
  type: 'noted',
  account: { what: 'dispatched', via, day },
  file,
});

test('a request from the person’s own mailbox never reaches the server, and runs from the day that they give', async () => {
  const world = await startWorld();
  let seen = '';
  world.tap = async (request, pass) => {
    const body = await request.clone().text();
    seen +=
      body +
      (body.match(/[\w-]{40,}/g) ?? []).map((text) =>
        Buffer.from(text, 'base64url').toString('latin1'),
      );
    return pass(request);
  };
  const sent = await world.request({ channel: 'mailbox' });
  await sendRequest(sent.vault, sent.signed);
  expect([(await sent.record()).state.stage, world.lastMail(COMPANY)]).toEqual([
    'ready',
    undefined,
  ]);

  await world.pass(2 * DAY);
  await world.followUp(sent, dispatched('mailbox', '2027-03-06'));
  expect((await sent.record()).state).toMatchObject({
    stage: 'waiting',
    receipt: { basis: 'mailbox' },
    deadline: { lastDay: '2027-04-06' },
  });
  await world.followUp(sent, { type: 'replied', text: 'Any news?' });
  expect(world.lastMail(COMPANY)).toBeUndefined();
  expect(seen).toContain('Any news?');
  for (const secret of ['%PDF', 'Mustermann', 'K-4711', 'Acme GmbH', sent.signed.entry.linkSecret])
    expect(seen).not.toContain(secret);

  const officer = await world.officer(sent);
  expect(officer.incoming.record.entries.at(-1).message.text).toBe('Any news?');
  const { event } = await world.deliver(sent, [source('a.csv', 'id')], officer);
  expect(await readDelivery(sent.own, event)).toEqual({ 'a.csv': Buffer.from('id') });
  expect(
    checksMatching(await world.verify(await world.bundle(sent)), /rendering|deadline|answerer/),
  ).toEqual(['rendering: unconfirmed', 'answerer: operator', 'deadline: unconfirmed']);
});

test('a case that the server did not read cannot relay a file, or name one company to it and another to readers', async () => {
  const world = await startWorld();
  const person = await world.newPerson();
  const signed = await world.sign(person, { channel: 'mailbox' });
  expect(await codeOf(world.api.call('createCase', { body: signed.submission }))).toBe(
    'channel-wrong',
  );

  let body;
  world.tap = async (request, pass) => {
    if (!request.url.endsWith('/registrations')) return pass(request);
    body = { ...(await request.json()), answerer: 'accomplice@person.example' };
    return pass(
      new Request(request.url, {
        method: 'POST',
        headers: request.headers,
        body: JSON.stringify(body),
      }),
    );
  };
  await sendRequest(person.vault, signed);
  const sent = await world.sent(person, signed);
  expect([await codeOf(sent.record), await codeOf(world.openLink(sent))]).toEqual([
    'terms-mismatch',
    'terms-mismatch',
  ]);

  const again = {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ ...body, case: 'a'.repeat(20) }),
  };
  expect(
    (
      await (
        await world.instance.handle(new Request(`${world.api.origin}/api/v1/registrations`, again))
      ).json()
    ).error.code,
  ).toBe('case-exists');

  const message = {
    message: new Uint8Array(1),
    signature: new Uint8Array(1),
    salt: new Uint8Array(32),
  };
  expect(
    await codeOf(
      world.api.call('writeToCompany', {
        ...sent.own.owner,
        body: { ...message, linkSecret: signed.entry.linkSecret },
      }),
    ),
  ).toBe('channel-wrong');
  const mailed = await world.request({}, person);
  const { contactKey } = linkKeys(mailed.signed.entry.linkSecret);
  expect(
    await codeOf(
      world.api.call('recordMessage', { ...mailed.own.owner, body: { ...message, contactKey } }),
    ),
  ).toBe('channel-wrong');
});

test('after a web form, a code goes only to the company’s domain, and confirms only the address that it went to', async () => {
  const world = await startWorld();
  const sent = await world.request(FORM);
  const incoming = await world.openLink(sent);
  expect(await codeOf(incoming.sendCode())).toBe('answerer-address-missing');
  for (const address of [PERSON, 'a@notacme.example', 'a@acme.example.person.example'])
    expect(await codeOf(incoming.sendCode(address))).toBe('answerer-elsewhere');

  const address = 'kim@legal.acme.example';
  await incoming.sendCode(address);
  const code = codeIn(world.lastMail(address).parsed.text);
  expect(await codeOf(incoming.confirm(code, 'ceo@acme.example'))).toBe('code-wrong');
  await world.answer({ incoming, ...(await incoming.confirm(code, address)) }, 'refused', 'No.');
  const { checks, summary } = await world.verify(await world.bundle(sent));
  expect(checks.find(({ id }) => id === 'answerer').detail).toContain(
    `${address}. The requester chose that domain`,
  );
  expect(summary.history.state).toMatchObject({ stage: 'refused', receipt: { basis: 'answer' } });

  const { token } = await world.api.call('makeCompanyToken', { token: await world.keeper() });
  expect(await incoming.redeem(token)).toBeTruthy();
  expect(await codeOf(world.request({ ...FORM, companyDomain: 'co.uk' }, sent.person))).toBe(
    'domain-shared',
  );
});

test('an added mail is checked however it was saved, and still verifies once its key has left DNS', async () => {
  const world = await startWorld();
  const sent = await world.request({ channel: 'mailbox' });
  const mail = await signedMail(world.dns.zone, 'person.example', {
    from: PERSON,
    to: COMPANY,
    subject: `Request ${sent.id}`,
    text: 'Grüße',
    date: world.now(),
  });
  const text = Buffer.from(mail).toString('latin1');
  const saved = [
    `From - Fri Mar  5 2027\nX-Mozilla-Status: 0001\n${text.replaceAll('\r\n', '\n')}`,
    `\ufeff${text}`,
  ].map((form) => Buffer.from(form));
  const outcome = async (bytes) =>
    (await signingOf(sent.own, new Uint8Array(Buffer.from(bytes)))).fault ?? 'signed';
  const altered = [
    text.replace('Request', 'Reqiest'),
    `Subject: Other\r\n${text}`,
    text.slice(text.search(/^From:/m)),
    text.replace('s=mail', 's=gone'),
  ];
  expect(
    await Promise.all(
      [mail, ...saved, Buffer.from(`\ufeff${text}`, 'utf16le'), ...altered].map(outcome),
    ),
  ).toEqual(['signed', 'signed', 'signed', 'signed', 'broken', 'broken', 'unsigned', 'no-key']);

  const { key: dkim } = await signingOf(sent.own, mail);
  await world.followUp(
    sent,
    dispatched('mailbox', '2027-03-05', {
      name: 'sent.eml',
      bytes: new Uint8Array(saved[0]),
      dkim,
    }),
  );
  world.dns.zone['mail._domainkey.person.example'] = 'SERVFAIL';
  expect(await codeOf(signingOf(sent.own, mail))).toBe('dns-failed');
  const { checks } = await world.verify(await world.bundle(sent));
  expect(checks.find(({ id }) => id === 'other-mail').detail).toMatch(
    /mail server of person.example signed it.*sent, not that it arrived. It quotes.*dated 2027-03-05 09:30/,
  );

  await world.followUp(sent, {
    type: 'noted',
    account: { what: 'confirmed', day: '2027-03-05' },
    file: { name: 'forged.eml', bytes: new Uint8Array(Buffer.from(altered[0])), dkim },
  });
  expect(checksMatching(await world.verify(await world.bundle(sent)), /other-mail/)).toEqual([
    'other-mail: operator',
    'other-mail: dkim-invalid',
  ]);
});

test.skipIf(lacks('python3-dkim', 'python3-nacl'))(
  'an Ed25519 signature by python3-dkim holds',
  async () => {
    const world = await startWorld();
    const sent = await world.request({ channel: 'mailbox' });
    const script = `import dkim, base64, nacl.signing as s
k = s.SigningKey.generate(); m = b'From: a@acme.example\\r\\nSubject: Hi\\r\\nContent-Type: text/plain\\r\\n\\r\\nHi\\r\\n'
h = dkim.sign(m, b'ed', b'acme.example', base64.b64encode(bytes(k)), signature_algorithm=b'ed25519-sha256', include_headers=[b'from'])
print(base64.b64encode(bytes(k.verify_key)).decode(), base64.b64encode(h + m).decode())`;
    const [key, mail] = runOn({}, PYTHON, '-c', script).split(' ');
    world.dns.zone['ed._domainkey.acme.example'] = { TXT: [`v=DKIM1; k=ed25519; p=${key}`] };
    expect(await signingOf(sent.own, new Uint8Array(Buffer.from(mail, 'base64')))).toHaveProperty(
      'key',
    );
  },
);

test.skipIf(lacks('pdftotext'))(
  'the longest address shows in an envelope’s window, alone, and the post is given a week',
  async () => {
    const world = await startWorld();
    const companyName = 'Gesellschaft für Beispiele und Muster '.repeat(3).slice(0, 105).trim();
    const companyAddress = Array.from({ length: 5 }, (_, i) =>
      `Zeile ${i} ${'der Anschrift '.repeat(4)}`.trim(),
    ).join('\n');
    const sent = await world.request({
      channel: 'post',
      companyDomain: 'acme.example',
      companyName,
      companyAddress,
      language: 'de',
    });
    const { request } = await world.openLink(sent);
    for (const [side, left] of [
      ['left', 20],
      ['right', 105],
    ]) {
      const pdf = await paperLetter(request, sent.signed.entry.linkSecret, side, installedFonts);
      // At 254 dpi, a dot is a tenth of a millimetre. DIN 5008 B puts the address field 45 mm from
      // the top, and makes it 85 by 45 mm.
      const shown = runOn(
        { 'a.pdf': pdf },
        'pdftotext',
        ...`-l 1 -r 254 -x ${left * 10} -y 450 -W 850 -H 450 a.pdf -`.split(' '),
      );
      expect(
        shown
          .replace(/\s+/g, ' ')
          .trim()
          .replace(/^.*?(?=Gesellschaft)/, ''),
      ).toBe(`${companyName} ${companyAddress.replaceAll('\n', ' ')}`);
      expect(shown).not.toContain('Mustermann');
    }

    await world.followUp(sent, dispatched('post', '2027-03-05'));
    expect((await sent.record()).state.receipt).toMatchObject({ day: '2027-03-12', basis: 'post' });
    await world.passTo('2027-03-10T12:00:00Z');
    await world.followUp(sent, {
      type: 'noted',
      account: { what: 'confirmed', day: '2027-03-09' },
    });
    expect((await sent.record()).state.receipt).toMatchObject({
      day: '2027-03-09',
      basis: 'account',
    });
  },
);
