import { Api } from '@/lib/client/api';
import { IncomingRequest } from '@/lib/client/incoming-request';
import { sendRequest, signRequest } from '@/lib/client/send-request';
import { Vault } from '@/lib/client/vault';
import { toBase64Url } from '@/lib/core/bytes';
import { newRecoveryCode } from '@/lib/core/keys/recovery-code';
import { EMPTY_DRAFT, readDraft } from '@/lib/core/request/draft';
import { installedFonts } from '@/lib/server/fonts';
import { codeIn, linkIn } from '@/test/support/services';
import { REQUEST } from './actions';

/**
 * A sent request, by the wizard's own code but without its pages, for tests about what comes after.
 * `page` is left on the case, unlocked.
 */
export async function seedRequest(
  server,
  page,
  changes = {},
  standing = `Sent. ${REQUEST.company} has until`,
) {
  const api = new Api(server.url);
  const {
    company: companyName,
    companyEmail,
    name,
    email: address,
    customerNumber: value,
  } = REQUEST;
  const codeTo = async (to) => codeIn((await server.mail(to, /code/i)).text);
  await api.call('sendMailboxCode', { body: { address } });
  const { ticket } = await api.call('confirmMailbox', {
    body: { address, code: await codeTo(address) },
  });
  const vault = await Vault.create(api, ticket, newRecoveryCode());
  const identifiers = [{ label: 'Customer number', value }];
  const { content } = readDraft({
    ...EMPTY_DRAFT,
    companyName,
    companyEmail,
    country: 'DE',
    name,
    email: address,
    identifiers,
    ...changes,
  });
  const signed = await signRequest(api, content, { ticket, fonts: installedFonts });
  await sendRequest(vault, signed);
  const mailed = standing.startsWith('Sent.') && !changes.companyEmail;
  const mail = mailed && (await server.mail(companyEmail, /portability request/));
  if (mailed) await server.mail(address, /^Sent:/);

  const { id, linkSecret } = signed.entry;
  if (page) {
    await page.goto('/healthz');
    const session = JSON.stringify({
      value: { key: toBase64Url(vault.key) },
      until: Date.now() + 600_000,
    });
    await page.evaluate((json) => sessionStorage.setItem('handback.v1.vault', json), session);
    await page.goto(`/cases#${id}`);
    await page.getByText(standing).waitFor();
  }
  return {
    mail,
    link: mail && linkIn(mail.text),
    async officer() {
      const incoming = await IncomingRequest.open(api, id, linkSecret);
      await incoming.sendCode();
      return { incoming, ticket: (await incoming.confirm(await codeTo(companyEmail))).ticket };
    },
  };
}
