import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { IncomingRequest } from '@/lib/client/company/incoming-request';
import { Upload } from '@/lib/client/company/upload';
import { gatherEvidence } from '@/lib/client/person/case/complaint';
import { prepareFollowUp } from '@/lib/client/person/case/follow-up';
import { OwnCase } from '@/lib/client/person/case/own-case';
import { beginRequest, sendRequest, signRequest } from '@/lib/client/person/request/send-request';
import { UnsentRequest } from '@/lib/client/person/request/unsent-request';
import { Vault } from '@/lib/client/person/vault/vault';
import { Api } from '@/lib/client/transport/api';
import { eventsOfType } from '@/lib/core/events/chain';
import { newRecoveryCode } from '@/lib/core/keys/recovery-code';
import { EMPTY_DRAFT, readDraft } from '@/lib/core/request/draft';
import { joinTrust } from '@/lib/core/verify/trust';
import { verifyFile } from '@/lib/core/verify/verify';
import { installedFonts } from '@/lib/server/fonts';
import { openInstance } from '@/lib/server/instance';
import { startMailbox } from '@/lib/server/practice/mailbox';
import { readConfig } from '@/lib/server/settings/config';
import { createLog } from '@/lib/server/system/log';
import { readStored, source } from './deliveries';
import { startDns } from './dns';
import { provideKeys } from './keys';
import { softPasskey } from './passkey';
import { codeIn, startCalendar } from './services';
import { tempFolder } from './tools';

export const ORIGIN = 'https://handback.example';
export const PERSON = 'erika@person.example';
export const COMPANY = 'dpo@acme.example';
export const SMALL_SEGMENT = 64 * 1024;

export function contentOf(changes = {}) {
  const { content, problems } = readDraft({
    ...EMPTY_DRAFT,
    companyName: 'Acme GmbH',
    companyEmail: COMPANY,
    country: 'DE',
    name: 'Erika Mustermann',
    email: PERSON,
    identifiers: [{ label: 'Customer number', value: 'K-4711' }],
    ...changes,
  });
  expect(problems).toEqual([]);
  return content;
}

export { readStored, source };

export const codeOf = (work) =>
  Promise.resolve()
    .then(() => (typeof work === 'function' ? work() : work))
    .then(
      () => 'no error',
      (error) => error.code ?? error,
    );

/**
 * An instance in production mode with a real database, SMTP relay and calendar, all on loopback,
 * and a clock that the test moves. It is torn down when the test ends.
 */
export async function startWorld({
  env = {},
  smtp = {},
  surroundings = {},
  start = '2027-03-05T09:30:00Z',
} = {}) {
  let time = Date.parse(start);
  let clockError = 0;
  const now = () => new Date(time + clockError);
  const elapsed = () => time;
  const mailbox = await startMailbox(smtp);
  const calendar = await startCalendar(now);
  const dataDir = tempFolder();
  const logs = [];
  const dns = await startDns();
  const settings = {
    HANDBACK_DNS: dns.address,
    HANDBACK_DIRECTORY_URL: 'off',
    HANDBACK_URL: ORIGIN,
    HANDBACK_DATA_DIR: dataDir,
    SMTP_URL: `smtp://127.0.0.1:${mailbox.relay.port}`,
    OTS_CALENDARS: calendar.url,
    HANDBACK_STAMP_SECONDS: '0',
    HANDBACK_OPERATOR_NAME: 'Example Operator',
    HANDBACK_OPERATOR_ADDRESS: '1 Example Street',
    HANDBACK_OPERATOR_EMAIL: 'operator@handback.example',
    HANDBACK_HOSTING: 'On loopback',
    ...(typeof env === 'function' ? await env({ now, dataDir, relay: mailbox.relay }) : env),
  };
  if (!existsSync(join(dataDir, 'keys.json'))) provideKeys(dataDir);
  const open = () =>
    openInstance(readConfig(settings), {
      ...surroundings,
      now,
      elapsed,
      log: createLog({ write: (line) => logs.push(line) }),
    });

  const world = {
    instance: await open(),
    dataDir,
    env: settings,
    dns,
    logs,
    calendar,
    mails: mailbox.mails,
    now,
    elapsed,
    /** A test can replace this to intercept the calls from the client to the server. */
    tap: (request, pass) => pass(request),
    api: new Api(ORIGIN, (url, init) =>
      world.tap(new Request(url, init), (request) => world.instance.handle(request)),
    ),

    describe: () => world.instance.describe(),
    lastMail: (to) => mailbox.mails.findLast((mail) => mail.to === to),
    settle: () => world.instance.jobs.drain(),
    async pass(milliseconds) {
      time += milliseconds;
      await world.settle();
    },
    /** Makes the instance's system clock wrong by this much. No time passes. */
    async misSetClock(milliseconds) {
      clockError = milliseconds;
      await world.settle();
    },
    passTo: (instant) => world.pass(Date.parse(instant) - time),
    async restart(changes = {}) {
      await world.instance.close();
      Object.assign(settings, changes);
      world.instance = await open();
    },

    async confirmMailbox(address = PERSON) {
      await world.api.call('sendMailboxCode', { body: { address } });
      const code = codeIn(world.lastMail(address).parsed.text);
      return (await world.api.call('confirmMailbox', { body: { address, code } })).ticket;
    },
    async newPerson(address = PERSON) {
      const ticket = await world.confirmMailbox(address);
      const code = newRecoveryCode();
      return {
        ticket,
        code,
        passkey: softPasskey(ORIGIN),
        vault: await Vault.create(world.api, ticket, code),
      };
    },
    sign: ({ ticket, passkey }, changes) =>
      signRequest(world.api, contentOf(changes), { ticket, passkey, fonts: installedFonts }),

    /** Makes and sends a request, from the mailbox code up to the first attempt to mail it. */
    async request(changes = {}, person = undefined) {
      person ??= await world.newPerson(changes.email);
      const signed = await world.sign(person, changes);
      await sendRequest(person.vault, signed);
      return world.sent(person, signed);
    },
    /**
     * Makes a request that waits in the vault for a proof of identity. Its `send` returns the same
     * as `request` does.
     */
    async unsent(changes = {}, person = undefined) {
      person ??= await world.newPerson(changes.email);
      const tools = { vault: person.vault, instance: world.describe(), fonts: installedFonts };
      const unsent = await UnsentRequest.keep(
        tools,
        await beginRequest(world.api, contentOf(changes), person),
      );
      const send = async (signed) => {
        await unsent.send(signed);
        return world.sent(person, { entry: unsent.entry });
      };
      return { unsent, send, person, tools };
    },
    async sent(person, signed) {
      await world.settle();
      const own = new OwnCase(person.vault, signed.entry);
      return {
        ...person,
        person,
        signed,
        own,
        id: signed.entry.id,
        record: () => own.record(world.describe()),
      };
    },
    openLink: ({ signed: { entry } }) =>
      IncomingRequest.open(world.api, entry.id, entry.linkSecret),
    async officer(sent) {
      const incoming = await world.openLink(sent);
      await incoming.sendCode();
      const code = codeIn(world.lastMail(incoming.request.statement.answerer.address).parsed.text);
      return { incoming, ticket: (await incoming.confirm(code)).ticket };
    },
    /** Returns a keeper ticket, which manages a mailbox's company tokens. */
    async keeper(address = COMPANY) {
      await world.api.call('sendKeeperCode', { body: { address } });
      const code = codeIn(world.lastMail(address).parsed.text);
      return (await world.api.call('confirmKeeper', { body: { address, code } })).ticket;
    },
    async answer(officer, type, text, code = undefined) {
      const answer = await (await officer.incoming.prepareAnswer(type, text, code))(officer.ticket);
      await world.settle();
      return answer;
    },
    async followUp(sent, followUp) {
      await (
        await prepareFollowUp(sent.own, { text: '', ...followUp })
      )();
      await world.settle();
    },
    async bundle(sent, disclosure = {}) {
      return (await gatherEvidence(sent.own, world.describe(), { manifests: false, ...disclosure }))
        .bundle;
    },
    /** Verifies a file as a reader who trusts this instance, and whatever `trust` adds. */
    verify(file, ...trust) {
      const { fingerprint, key } = world.describe();
      return verifyFile(file, joinTrust({ instances: [{ fingerprint, key }] }, ...trust));
    },
    async deliver(sent, sources, officer = undefined) {
      const { incoming, ticket } = officer ?? (await world.officer(sent));
      const answer = await new Upload(incoming, sources, { segmentBytes: SMALL_SEGMENT }).run(
        ticket,
      );
      await world.settle();
      const event = eventsOfType((await sent.record()).chain, 'delivered').at(-1);
      return { incoming, ticket, answer, event };
    },
  };

  onTestFinished(async () => {
    await world.instance.close();
    await mailbox.close();
    calendar.close();
    dns.close();
    rmSync(dataDir, { recursive: true });
  });
  return world;
}

/** All files of a delivery, decrypted. */
export const readDelivery = async (own, event) => readStored(await own.delivery(event));

/**
 * Lists the checks of a report whose ids match `pattern`. Each is `id: code` for a failure, and
 * otherwise `id: restsOn` or, without that, `id: status`.
 */
export const checksMatching = ({ checks }, pattern) =>
  checks
    .filter(({ id }) => pattern.test(id))
    .map(({ id, status, restsOn, code }) => `${id}: ${code ?? restsOn ?? status}`);
