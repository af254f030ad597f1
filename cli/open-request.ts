import { IncomingRequest } from '@/lib/client/company/incoming-request';
import { Api } from '@/lib/client/transport/api';
import { ensure } from '@/lib/core/errors';
import { secretFromLink } from '@/lib/core/keys/link';
import { readPdf } from '@/lib/core/pdf/read';
import { MAX_LETTER_BYTES } from '@/lib/core/request/countersigned';
import { isSecureAddress } from '@/lib/server/settings/reader';
import { UsageError } from './failure';
import { readFile } from './read-file';

const LINK = /^<?(https?:\/\/[^/\s]+)\/r\/(\w{20})/i;

export function siteAt(address: string): Api {
  if (!isSecureAddress(address))
    throw new UsageError('The site’s address must start with https://, or be on this machine.');
  return new Api(new URL(address).origin);
}

/**
 * Opens a request from its link, or from the path of the letter that contains the link. Passing the
 * letter keeps the link's secret out of the process list.
 */
export async function openRequest(given: string): Promise<IncomingRequest> {
  // Never treat something link-like as a file name: a “not found” error would print its secret.
  const isAddress = /https?:|\/r\/\w{20}(#|%23)/i.test(given);
  const links = isAddress
    ? [given.trim()]
    : (await readPdf(await readFile(given, MAX_LETTER_BYTES))).links;
  const link = links.find((candidate) => LINK.test(candidate));
  ensure(link, isAddress ? 'link-invalid' : 'letter-not-ours');
  const [, origin = '', caseId = ''] = LINK.exec(link) ?? [];
  const incoming = await IncomingRequest.open(siteAt(origin), caseId, secretFromLink(link));
  // An attacker's proxy of the real site passes every other check, and would get the answer code.
  ensure(incoming.api.origin === incoming.request.statement.origin, 'wrong-instance');
  return incoming;
}
