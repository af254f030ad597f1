import { X509Certificate } from 'node:crypto';
import { createTransport } from 'nodemailer';
import { describe, expect, onTestFinished, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '@/lib/core/time';
import { deliverDirectly, INTERNET } from '@/lib/server/mail/direct';
import { isPublicAddress } from '@/lib/server/mail/public-address';
import { smtpError, startMailbox } from '@/lib/server/practice/mailbox';
import { deliveryReport, mailBack, signedMail } from './support/others-mail';
import { freePort } from './support/services';
import { filesIn } from './support/tools';
import { checksMatching, COMPANY, PERSON, startWorld } from './support/world';

/** A fake DNS resolver that answers from the given records. */
const resolver = (mx, addresses) => ({
  txt: async () => [],
  mx: async () => (typeof mx === 'function' ? mx() : mx),
  addresses: async (name) => addresses[name] ?? [],
});

describe('direct delivery', () => {
  const mail = {
    from: 'a@handback.example',
    to: COMPANY,
    raw: Buffer.from('Subject: x\r\n\r\nx\r\n'),
  };

  test.each(
    '127.0.0.1 0.0.0.0 10.1.2.3 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 198.18.0.1 192.0.2.1 224.0.0.1 255.255.255.255 :: ::1 fd00::1 fe80::1 ::ffff:10.0.0.1 ::10.0.0.1 64:ff9b::a00:1 2002:a00:1:: 2001::1 fec0::1 2130706433 0x7f.1 localhost'.split(
      ' ',
    ),
  )('%s is not public', (ip) => expect(isPublicAddress(ip)).toBe(false));

  test('public addresses are, and the real route has that guard', () => {
    expect(['93.184.215.14', '172.32.0.1', '2a00:1450::1'].map(INTERNET.allows)).toEqual([
      true,
      true,
      true,
    ]);
    expect(INTERNET).toEqual({ port: 25, allows: isPublicAddress });
  });

  test('a domain that takes no mail is a bounce, a failed lookup is retried, and neither connects', async () => {
    const server = await startMailbox();
    onTestFinished(server.close);
    const route = { ...INTERNET, port: server.relay.port };
    const attempt = async (mx, addresses = {}) => {
      const { outcome, reply, transcript } = await deliverDirectly(
        resolver(mx, addresses),
        route,
        'handback.example',
        mail,
      );
      return `${outcome}, ${transcript.length} lines: ${reply}`;
    };
    const none = 'rejected, 0 lines: acme.example has no mail server at a public address';
    expect(await attempt([{ exchange: '', priority: 0 }], { 'acme.example': ['127.0.0.1'] })).toBe(
      'rejected, 0 lines: acme.example declares that it takes no mail',
    );
    expect(await attempt([{ exchange: 'mx', priority: 1 }], { mx: ['127.0.0.1'] })).toBe(none);
    expect(await attempt([])).toBe(none);
    expect(await attempt(() => Promise.reject(new Error('SERVFAIL')))).toMatch(
      /^deferred, 0 lines/,
    );
    expect(server.mails).toEqual([]);

    const implicit = await deliverDirectly(
      resolver([], { 'acme.example': ['127.0.0.1'] }),
      { ...route, allows: () => true },
      'handback.example',
      mail,
    );
    expect(implicit).toMatchObject({
      outcome: 'accepted',
      peer: { host: 'acme.example', tls: undefined },
    });
  });

  test('goes by preference, outlasts greylisting, and records the company’s own 250 and certificate', async () => {
    const asked = [];
    let busy = true;
    const company = await startMailbox({
      disabledCommands: ['AUTH'],
      onRcptTo(_, { servername, hostNameAppearsAs }, done) {
        asked.push(`${hostNameAppearsAs} → ${servername}`);
        done(busy ? smtpError(451, '4.7.1 Greylisted') : null);
      },
    });
    onTestFinished(company.close);
    const mx = [
      { exchange: 'third.acme.example', priority: 30 },
      { exchange: 'inner.acme.example', priority: 5 },
      { exchange: 'second.acme.example', priority: 20 },
    ];
    const dns = resolver(mx, {
      'inner.acme.example': ['127.0.0.2'],
      'second.acme.example': ['127.0.0.1'],
      'third.acme.example': ['127.0.0.1'],
    });
    const directRoute = { port: company.relay.port, allows: (ip) => ip === '127.0.0.1' };
    const world = await startWorld({
      env: { HANDBACK_MAIL_DELIVERY: 'direct' },
      surroundings: { dns, directRoute },
    });

    const sent = await world.request();
    expect((await sent.record()).state.stage).toBe('delayed');
    busy = false;
    await world.pass(MINUTE);
    expect(asked).toEqual(
      ['second', 'third', 'second'].map((host) => `handback.example → ${host}.acme.example`),
    );
    expect([company.mails.length, world.lastMail(COMPANY)]).toEqual([1, undefined]);

    const { state, chain } = await sent.record();
    expect(state.receipt.basis).toBe('direct');
    const { peer, reply } = await sent.own.smtpRecord(chain.events.at(-1).parts['smtp.json']);
    expect([peer, reply]).toMatchObject([
      { role: 'mx', ip: '127.0.0.1', tls: { verified: false } },
      expect.stringMatching(/^250/),
    ]);
    expect(new X509Certificate(Buffer.from(peer.tls.certificate, 'base64')).subject).toContain(
      'localhost',
    );
    const { checks } = await world.verify(await world.bundle(sent));
    expect(checks.find(({ id }) => id === 'smtp').detail).toMatch(
      /second.acme.example, which DNS named .* could not be verified/,
    );
  });
});

describe('what comes back', () => {
  async function listening(protocol = 'lmtp') {
    const port = await freePort();
    const envelopes = [];
    const smtp = {
      hideDSN: false,
      onRcptTo: (to, { envelope }, done) => (envelopes.push({ to, ...envelope }), done()),
    };
    const env = {
      HANDBACK_BOUNCE_LISTEN: `${protocol}://127.0.0.1:${port}`,
      HANDBACK_BOUNCE_DOMAIN: 'Back.Handback.example',
    };
    const world = await startWorld({ env, smtp });
    const sent = await world.request();
    const last = () => envelopes.findLast(({ to }) => to.address === COMPANY);
    const back = async (mail, to = last().mailFrom.address) => {
      const code = await mailBack(port, to, mail, protocol === 'lmtp');
      await world.settle();
      return code;
    };
    const reports = async () =>
      (await sent.record()).chain.events
        .filter(({ type }) => type === 'reported')
        .map(({ facts }) => `${facts.of} ${facts.action}`);
    return { world, sent, last, back, reports, port };
  }

  test('a report is kept to its first 256 KiB, and one that announces over 10 MB is turned away', async () => {
    const { sent, last, back, port } = await listening('smtp');
    const envelope = { from: '', to: last().mailFrom.address, size: 10_000_001 };
    await expect(
      createTransport({ host: '127.0.0.1', port }).sendMail({ envelope, raw: 'x' }),
    ).rejects.toThrow('10000000');

    const report = deliveryReport([COMPANY, 'failed']).padEnd(2 ** 18 + 1, 'filler\r\n');
    expect(await back(report)).toBe(250);
    const { parts } = (await sent.record()).chain.events.at(-1);
    const { content } = await sent.own.part(parts['report.eml']);
    expect(Buffer.from(content).toString()).toBe(report.slice(0, 2 ** 18));
  });

  test('a case keeps 20 reports, and drops the next', async () => {
    const { world, sent, back, reports } = await listening();
    const kinds = [
      deliveryReport([COMPANY, 'delayed']),
      deliveryReport([COMPANY, 'delivered']),
      deliveryReport(['holiday@acme.example', 'failed']),
      'Subject: Out of office\r\n\r\nBack on Monday.\r\n',
    ];
    for (let mails = 0; mails < 5; mails++) {
      for (const report of kinds) await back(report);
      await world.pass(DAY);
      await world.followUp(sent, { type: 'replied', text: 'Hello' });
    }
    expect(await reports()).toHaveLength(20);
    expect(await back(kinds[0])).toBe(250);
    expect(await reports()).toHaveLength(20);
  });

  test('a bounce hours later stops the clock and is told, once, with no address left to read', async () => {
    const { world, sent, last, back, reports } = await listening('smtp');
    const path = last().mailFrom.address;
    expect(path).toMatch(/^[\w.]{1,64}@back\.handback\.example$/);
    expect([last().mailFrom.args.RET, last().to.args.NOTIFY]).toEqual([
      'HDRS',
      'SUCCESS,FAILURE,DELAY',
    ]);

    await world.pass(5 * HOUR);
    await world.restart();
    await back(deliveryReport([COMPANY, 'delayed']));
    await back(deliveryReport(['holiday@acme.example', 'failed']));
    expect((await sent.record()).state.stage).toBe('waiting');
    const bounce = `${deliveryReport([`<${COMPANY.toUpperCase()}>`, 'Failed'])}${'x'.repeat(70).concat('\r\n').repeat(9000)}`;
    expect([await back(bounce, path.toUpperCase()), await back(bounce)]).toEqual([250, 250]);
    expect(await reports()).toEqual(['0 delayed', '0 forward-failed', '0 failed']);
    expect((await sent.record()).state).toMatchObject({ stage: 'bounced', deadline: undefined });
    expect(
      world.mails.filter(
        ({ to, parsed }) => to === PERSON && /^Not delivered/.test(parsed.subject),
      ),
    ).toHaveLength(1);

    const report = await world.verify(await world.bundle(sent));
    expect([report.verdict, report.summary.history.state.stage]).toEqual([
      'unconfirmed',
      'bounced',
    ]);
    const stored = Buffer.concat([
      ...Object.values(filesIn(world.dataDir)),
      Buffer.from(world.logs.join()),
    ])
      .toString('latin1')
      .toLowerCase();
    for (const secret of [PERSON, 'acme.example', path.split('.')[3]])
      expect(stored).not.toContain(secret);
  });

  test('only a living case’s own path is taken, and a company cannot bounce its way out', async () => {
    const { world, sent, last, back, reports } = await listening();
    const path = last().mailFrom.address;
    const bounce = deliveryReport([COMPANY, 'failed']);
    const wrongKey = path.replace(/\.0\.(.)/, (_, first) => `.0.${first === 'a' ? 'b' : 'a'}`);
    for (const to of [wrongKey, path.replace('@back.', '@'), PERSON])
      expect(await back(bounce, to)).toBe(550);

    const reply = await signedMail(world.dns.zone, 'acme.example', {
      from: COMPANY,
      subject: `Re: request (${sent.id})`,
      text: 'Thank you.',
    });
    await back(reply);
    const report = await world.verify(await world.bundle(sent));
    expect(checksMatching(report, /other-mail/)).toEqual(['other-mail: operator']);
    expect(report.checks.find(({ id }) => id === 'other-mail').detail).toMatch(
      /mail server of acme.example signed it.*matches the domain.*It quotes/,
    );

    await world.followUp(sent, { type: 'replied', text: 'Hello' });
    await back(`X-Failed-Recipients: ${COMPANY}\r\nSubject: Failure\r\n\r\nNo.\r\n`);
    await world.pass(11 * DAY);
    await back(bounce, path);
    expect(await reports()).toEqual(['0 other', '3 failed']);
    expect((await sent.record()).state.stage).toBe('waiting');

    const second = await world.request({}, await world.newPerson());
    const day = (await second.record()).state.receipt.day;
    const secondPath = last().mailFrom.address;
    await world.pass(2 * DAY);
    await world.answer(await world.officer(second), 'acknowledged', '');
    await back(bounce, secondPath);
    expect((await second.record()).state).toMatchObject({ stage: 'waiting', receipt: { day } });
    await second.own.delete();
    expect(await back(bounce, secondPath)).toBe(550);
  });
});
