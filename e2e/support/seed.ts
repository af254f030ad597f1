import { IncomingRequest } from '@/lib/client/company/incoming-request';
import { Upload } from '@/lib/client/company/upload';
import { prepareFollowUp } from '@/lib/client/person/case/follow-up';
import { OwnCase } from '@/lib/client/person/case/own-case';
import { beginRequest, sendRequest, signRequest } from '@/lib/client/person/request/send-request';
import { UnsentRequest } from '@/lib/client/person/request/unsent-request';
import { Vault } from '@/lib/client/person/vault/vault';
import { Inbox } from '@/lib/client/receiver/inbox';
import { Api } from '@/lib/client/transport/api';
import { toBase64Url } from '@/lib/core/bytes';
import { printCode } from '@/lib/core/keys/printed-code';
import { newRecoveryCode } from '@/lib/core/keys/recovery-code';
import { EMPTY_DRAFT, readDraft } from '@/lib/core/request/draft';
import { newInboxCode } from '@/lib/core/transfer/inbox';
import { installedFonts } from '@/lib/server/fonts';
import { source } from '@/test/support/deliveries';
import { RECEIVER } from '@/test/support/inbox';
import { codeIn, linkIn } from '@/test/support/services';
import { REQUEST } from './actions';

// Sets up a test's starting state with the client code that the pages use, but without a browser.

const codeTo = async (server, to) => codeIn((await server.mail(to, /code/i)).text);

async function confirmMailbox(server, api, address) {
  await api.call('sendMailboxCode', { body: { address } });
  const body = { address, code: await codeTo(server, address) };
  return (await api.call('confirmMailbox', { body })).ticket;
}

export async function seedPerson(server) {
  const api = new Api(server.url);
  const ticket = await confirmMailbox(server, api, REQUEST.email);
  const code = newRecoveryCode();
  return { ticket, recoveryCode: printCode(code), vault: await Vault.create(api, ticket, code) };
}

/** Opens `path` in `page`, with the person's vault already unlocked. */
export async function openVault(page, { vault }, path = '/cases') {
  await page.goto('/healthz');
  const session = JSON.stringify({
    value: { key: toBase64Url(vault.key) },
    until: Date.now() + 600_000,
  });
  await page.evaluate((json) => sessionStorage.setItem('handback.v1.vault', json), session);
  await page.goto(path);
}

export const contentOf = (changes) =>
  readDraft({
    ...EMPTY_DRAFT,
    companyName: REQUEST.company,
    companyEmail: REQUEST.companyEmail,
    country: 'DE',
    name: REQUEST.name,
    email: REQUEST.email,
    identifiers: [{ label: 'Customer number', value: REQUEST.customerNumber }],
    ...changes,
  }).content;

/**
 * Sends a request from a person's vault. Returns the case, with helpers that act on it as the
 * person or the company without a browser.
 */
export async function seedCase(server, person, changes = {}) {
  const { vault, ticket } = person;
  const { api } = vault;
  const signed = await signRequest(api, contentOf(changes), { ticket, fonts: installedFonts });
  await sendRequest(vault, signed);
  const { id, linkSecret } = signed.entry;
  const own = new OwnCase(vault, signed.entry);
  const officer = async () => {
    const incoming = await IncomingRequest.open(api, id, linkSecret);
    await incoming.sendCode();
    const code = await codeTo(server, changes.companyEmail ?? REQUEST.companyEmail);
    return { incoming, ticket: (await incoming.confirm(code)).ticket };
  };
  let confirmed;
  return {
    ...person,
    id,
    own,
    officer,
    async answer(type, text = '') {
      const { incoming, ticket } = await (confirmed ??= officer());
      return (await incoming.prepareAnswer(type, text))(ticket);
    },
    async deliver(path, content) {
      const { incoming, ticket } = await (confirmed ??= officer());
      return new Upload(incoming, [source(path, content)]).run(ticket);
    },
    followUp: async (followUp) => (await prepareFollowUp(own, { text: '', ...followUp }))(),
  };
}

/** Creates a person and sends a request. If `page` is given, it opens the case there, unlocked. */
export async function seedRequest(
  server,
  page,
  changes = {},
  statusText = `Sent. ${REQUEST.company} has until`,
) {
  const seeded = await seedCase(server, await seedPerson(server), changes);
  const mailed = statusText.startsWith('Sent.') && !changes.companyEmail;
  const mail = mailed && (await server.mail(REQUEST.companyEmail, /portability request/));
  if (mailed) await server.mail(REQUEST.email, /^Sent:/);
  if (page) {
    await openVault(page, seeded, `/cases#${seeded.id}`);
    await page.getByText(statusText).waitFor();
  }
  return { ...seeded, mail, link: mail && linkIn(mail.text) };
}

/** Creates an unsent request that waits for a proof of identity, and returns its page's path. */
export async function seedWaiting({ vault, ticket }, changes = {}) {
  const tools = {
    vault,
    instance: await vault.api.call('describeInstance', {}),
    fonts: installedFonts,
  };
  const { entry } = await UnsentRequest.keep(
    tools,
    await beginRequest(vault.api, contentOf(changes), { ticket }),
  );
  return `/request/identity#${entry.id}`;
}

export async function seedInbox(server) {
  const api = new Api(server.url);
  const ticket = await confirmMailbox(server, api, RECEIVER.address);
  return Inbox.create(api, ticket, newInboxCode(), {
    ...RECEIVER,
    categories: ['devices'],
    language: 'en',
  });
}
