import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { decodeJwt } from 'jose';
import PostalMime from 'postal-mime';
import { IncomingRequest } from '@/lib/client/company/incoming-request';
import { Upload } from '@/lib/client/company/upload';
import { OwnCase } from '@/lib/client/person/case/own-case';
import { sendRequest, signRequest } from '@/lib/client/person/request/send-request';
import { Vault } from '@/lib/client/person/vault/vault';
import { Api } from '@/lib/client/transport/api';
import { eventsOfType } from '@/lib/core/events/chain';
import { newRecoveryCode } from '@/lib/core/keys/recovery-code';
import { EMPTY_DRAFT, readDraft } from '@/lib/core/request/draft';
import { DAY, HOUR, SECOND } from '@/lib/core/time';
import { pieceKey } from '@/lib/server/cases/pieces';
import { installedFonts } from '@/lib/server/fonts';
import { openBlobs, openDatabase } from '@/lib/server/open-storage';
import { practiceCalendar } from '@/lib/server/practice/calendar';
import { startMailbox } from '@/lib/server/practice/mailbox';
import { Settings } from '@/lib/server/settings/reader';
import { readStorage } from '@/lib/server/settings/storage';
import { Sql } from '@/lib/server/store/sql';
import { handback } from '@/test/support/cli';
import { readStored, source } from '@/test/support/deliveries';
import { startPostgres, startS3 } from '@/test/support/servers';
import { codeIn, serveHttp } from '@/test/support/services';
import { collect } from '@/test/support/tools';
import { expect, test } from './support/fixtures';
import { startServer } from './support/server';

const KILLS = Number(process.env.HANDBACK_TEST_KILLS ?? 6);
const SEED = Number(process.env.HANDBACK_TEST_SEED ?? 1);

/**
 * The moments at which the server is killed. Each has a pattern that matches the call, and about
 * how many milliseconds the server spends on it.
 */
const MOMENTS = {
  sending: [/^POST .*\/cases$/, 600],
  mailing: [/^SMTP/, 40],
  stamping: [/^CALENDAR/, 15],
  uploading: [/^PUT .*\/segments\//, 25],
  committing: [/\/commit$/, 120],
  deleting: [/^DELETE/, 25],
};

test(`nothing acknowledged is lost, forked or orphaned by ${KILLS} kills`, async () => {
  test.setTimeout(120_000 + KILLS * 20_000);
  let onCall = () => {};
  const mails = [];
  const relay = await startMailbox({
    onData: (stream, { envelope }, done) =>
      void buffer(stream).then(async (raw) => {
        const mail = { raw, to: envelope.rcptTo[0].address, parsed: await PostalMime.parse(raw) };
        mails.push(mail);
        if (mail.parsed.attachments.length > 0) onCall('SMTP');
        done();
      }, done),
  });
  // The calendar follows the server's clock, so that skipping hours ahead moves both.
  let ahead = 0;
  const now = () => new Date(Date.now() + ahead);
  const calendar = await serveHttp(
    (request) => (onCall('CALENDAR'), practiceCalendar(request, calendar.url, now)),
  );
  const shared = process.env.HANDBACK_TEST_SHARED ? [await startPostgres(), await startS3()] : [];
  const s3 = await shared[1]?.forAnyClock();
  const server = await startServer('production', {
    SMTP_URL: `smtp://127.0.0.1:${relay.relay.port}`,
    OTS_CALENDARS: calendar.url,
    ...(shared[0] && {
      DATABASE_URL: await shared[0].database(),
      S3_URL: (await shared[1].bucket()).replace(/(?<=@)[^/]+/, new URL(s3.url).host),
    }),
  });
  const api = new Api(
    server.url,
    (url, init) => (onCall(`${init.method} ${url}`), fetch(url, init)),
  );

  let killing = true;
  const cases = [];
  /** Retries a step until it succeeds, as a user would. */
  const insist = async (step, ...alsoAfter) => {
    for (;;) {
      try {
        return await step();
      } catch (error) {
        if (!['network', ...alsoAfter].includes(error.code)) throw error;
        await setTimeout(100);
      }
    }
  };
  const codeTo = (address) =>
    codeIn(
      mails.findLast(({ to, parsed }) => to === address && /code/i.test(parsed.subject)).parsed
        .text,
    );

  async function oneCase(n) {
    const [email, companyEmail] = [`p@person${n}.example`, `dpo@company${n}.example`];
    const { ticket } = await insist(async () => {
      await api.call('sendMailboxCode', { body: { address: email } });
      return api.call('confirmMailbox', { body: { address: email, code: codeTo(email) } });
    });
    const vault = await insist(() => Vault.create(api, ticket, newRecoveryCode()));
    const { content } = readDraft({
      ...EMPTY_DRAFT,
      companyName: 'Acme',
      country: 'DE',
      name: 'Erika',
      email,
      companyEmail,
    });
    const signed = await insist(() => signRequest(api, content, { ticket, fonts: installedFonts }));
    await insist(() => sendRequest(vault, signed));
    const own = new OwnCase(vault, signed.entry);
    const known = { own, companyEmail, answers: [], data: randomBytes(300_000) };
    cases.push(known);

    const incoming = await insist(() =>
      IncomingRequest.open(api, own.entry.id, own.entry.linkSecret),
    );
    const pass = await insist(() =>
      incoming.sendCode().then(() => incoming.confirm(codeTo(companyEmail))),
    );
    const answer = await incoming.prepareAnswer('acknowledged', 'Noted');
    known.answers.push((await insist(() => answer(pass.ticket))).seq);
    for (let i = 0; i < 2; i++) {
      const upload = new Upload(incoming, [source('a', known.data)], { segmentBytes: 65_536 });
      known.answers.push((await insist(() => upload.run(pass.ticket))).seq);
    }
    const { deliveries, chain } = await insist(async () =>
      own.record(await api.call('describeInstance', {})),
    );
    known.seen = chain.events.map(({ jws }) => jws);
    await insist(() => (n % 3 === 2 ? own.delete() : own.eraseDelivery(deliveries[0].id)));
    known.deleted = n % 3 === 2;
  }

  let count = 0;
  const restart = async (lead) => server.start(server.clockAhead((ahead += lead)));
  async function kill() {
    const shares = fc.sample(fc.noBias(fc.integer({ min: 0, max: 1000 })), {
      seed: SEED,
      numRuns: KILLS,
    });
    for (const [i, share] of shares.entries()) {
      const [pattern, span] = Object.values(MOMENTS)[i % 6];
      await new Promise((resolve) => (onCall = (call) => pattern.test(call) && resolve()));
      await setTimeout((share / 1000) * span);
      await server.stop('SIGKILL');
      // Move the clock past the job lease, so that interrupted jobs are picked up at once.
      await restart(20 * SECOND);
    }
    killing = false;
  }
  const client = async () => {
    while (killing) await oneCase(count++);
  };

  const storage = readStorage(new Settings(server.env));
  const database = await openDatabase(storage);
  const rows = (text) => database.rows(new Sql(text));
  try {
    await Promise.all([kill(), client(), client()]);
    const isOnly = (kinds) => async () => {
      expect(
        (await rows('select kind from jobs')).filter(({ kind }) => !kinds.includes(kind)),
      ).toEqual([]);
      expect(await rows('select digest from stamps where proof is null')).toEqual([]);
    };
    await server.stop();
    // After so long a downtime, nothing expires until the operator confirms that the clock is
    // right.
    await handback(['clock', 'confirm'], {
      ...server.env,
      ...server.clockAhead((ahead += 8 * DAY)),
    });
    await restart(0);
    await expect(isOnly(['upgrade', 'purge'])).toPass({ timeout: 60_000 });
    await server.stop();
    await restart(2 * HOUR);
    await expect(isOnly([])).toPass({ timeout: 60_000 });

    const instance = await api.call('describeInstance', {});
    const mailed = mails.flatMap(({ parsed }) =>
      parsed.attachments
        .filter(({ filename }) => filename === 'event.jws')
        .map(({ content }) => Buffer.from(content).toString()),
    );
    const places = new Set(mailed.map((jws) => `${decodeJwt(jws).case} ${decodeJwt(jws).seq}`));
    expect(places.size).toBe(new Set(mailed).size);

    for (const { own, companyEmail, answers, seen, data, deleted } of cases) {
      if (deleted) {
        await expect(own.record(instance)).rejects.toMatchObject({ code: 'case-deleted' });
        continue;
      }
      const { chain, deliveries } = await own.record(instance);
      const told = mailed.filter((jws) => decodeJwt(jws).case === own.entry.id);
      expect(chain.events.map(({ jws }) => jws)).toEqual(
        expect.arrayContaining([...seen, ...told]),
      );
      expect(answers.map((seq) => chain.events[seq].type)).toEqual([
        'acknowledged',
        'delivered',
        'delivered',
      ]);
      expect(chain.events.map(({ type }) => type).sort()).toEqual([
        'acknowledged',
        'created',
        'delivered',
        'delivered',
        'erased',
        'sent',
      ]);
      expect([new Set(told).size, deliveries.length]).toEqual([4, 1]);
      const event = eventsOfType(chain, 'delivered').find(
        ({ facts }) => facts.delivery === deliveries[0].id,
      );
      expect((await readStored(await own.delivery(event))).a.equals(data)).toBe(true);

      const recorded = await own.part(eventsOfType(chain, 'sent')[0].parts['mail.eml']);
      const copies = mails.filter(
        ({ to, parsed }) => to === companyEmail && /portability/.test(parsed.subject),
      );
      expect(new Set(copies.map(({ raw }) => raw.equals(recorded.content)))).toEqual(
        new Set([true]),
      );
    }
    const firstOf = (mail) =>
      mails.find(({ parsed }) => parsed.messageId === mail.parsed.messageId);
    const repeats = mails.filter((mail) => firstOf(mail) !== mail);
    expect(repeats.filter((mail) => !firstOf(mail).raw.equals(mail.raw))).toEqual([]);

    expect(await rows('select id from deliveries where seq is null')).toEqual([]);
    expect((await rows('select id from cases')).length).toBe(
      cases.filter(({ deleted }) => !deleted).length,
    );
    const pieces = await rows('select * from deliveries join pieces on delivery_id = id');
    expect((await collect(openBlobs(storage).list())).sort()).toEqual(
      pieces.map((piece) => pieceKey(piece, piece)).sort(),
    );
    expect(server.logs()).not.toContain('"level":50');
    console.log(
      `${KILLS} kills, ${cases.length} cases, ${mails.length} mails, ${repeats.length} of them repeats`,
    );
  } finally {
    killing = false;
    await database.close();
    for (const part of [server, relay, calendar, s3, ...shared]) await part?.close();
  }
});
