import { fetchOffer } from '@/lib/client/shared/offer';
import { linkKeys } from '@/lib/core/keys/link';
import { inboxToken, newInboxCode } from '@/lib/core/transfer/inbox';
import { offerToken } from '@/lib/core/transfer/offer';
import { vaultToken } from '@/lib/core/vault/document';
import { recoverySecret, slotToken } from '@/lib/core/vault/slot';
import { newInbox } from './inbox';
import { source } from './world';

/**
 * Creates a case, and returns a token of every kind. Tokens whose names start with `other` belong
 * to a second case between the same parties.
 */
export async function everyCaller(world) {
  const code = newInboxCode();
  const inbox = await newInbox(world, {}, code);
  const { receiver } = await fetchOffer(world.api, inbox.link);
  const person = await world.newPerson();
  const ofCase = async () => {
    const sent = await world.request({ receiver }, person);
    const { incoming, ticket, event } = await world.deliver(sent, [source('a', 'a')]);
    const tokens = {
      link: linkKeys(sent.signed.entry.linkSecret).accessToken,
      owner: sent.own.owner.token,
      answer: ticket,
      upload: (await incoming.delegate(ticket)).token,
      arrival: (await inbox.arrivals()).find((arrival) => arrival.case === sent.id).ticket,
    };
    return { tokens, params: { case: sent.id, delivery: event.facts.delivery } };
  };
  const [own, other] = [await ofCase(), await ofCase()];
  const keeper = await world.keeper();
  return {
    pathOf: ({ path }) =>
      `/api/v1${path.replace(/\{(\w+)\}/g, (_, name) => own.params[name] ?? '0')}`,
    tokens: {
      nobody: '',
      guess: 'A'.repeat(43),
      ...own.tokens,
      ...Object.fromEntries(
        Object.entries(other.tokens).map(([name, token]) => [`other ${name}`, token]),
      ),
      mailbox: person.ticket,
      slot: slotToken(recoverySecret(person.code)),
      vault: vaultToken(person.vault.key),
      keeper,
      company: (await world.api.call('makeCompanyToken', { token: keeper })).token,
      offer: offerToken(receiver.fingerprint),
      inbox: inboxToken(code),
    },
  };
}
