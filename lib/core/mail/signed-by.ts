import PostalMime from 'postal-mime';
import * as z from 'zod';
import { dkimName } from '../api/channel-endpoints';
import { type Bytes, latin1 } from '../bytes';
import { failingAs } from '../errors';
import { type InstanceKey, type SignedKind, verifySigned } from '../keys/instance-key';
import { answererOf, hostOf, isWithin, mayAnswer } from '../request/answerer';
import type { Statement } from '../request/statement';
import { instant } from '../schema';
import { decodeTextFile } from '../text/decode';
import { toInstant } from '../time';
import { dkimNames, verifySignedHeaders } from './dkim';

// Checks DKIM signatures on mail that the instance did not write: the person's own copy of the
// request, a company's reply, or a delivery report.

const keyRecord = z.strictObject({
  v: z.literal(1),
  name: dkimName,
  record: z.string().max(1500),
  time: instant,
});

/**
 * The instance's attestation that DNS returned this record at this time. Domains withdraw their
 * DKIM keys, and the evidence must still verify afterwards.
 */
export const DKIM_KEY: SignedKind<typeof keyRecord> = {
  typ: 'handback-dkim+jws',
  schema: keyRecord,
  invalid: 'dkim-invalid',
};

/**
 * Restores a saved mail to the bytes that were sent. Saving may have changed the line endings, or
 * added a byte-order mark or an mbox `From ` line.
 */
export function asSent(file: Bytes): Bytes {
  const bytes = latin1(file.subarray(0, 4)).includes('\0')
    ? new TextEncoder().encode(decodeTextFile(file))
    : file;
  const start =
    /^(\xef\xbb\xbf)?[\r\n]*(From [^\r\n]*[\r\n]+)?/.exec(latin1(bytes.subarray(0, 1000)))?.[0]
      .length ?? 0;
  const sent = new Uint8Array(2 * bytes.length);
  let length = 0;
  for (let i = start; i < bytes.length; i++) {
    if (bytes[i] === 0x0a && bytes[i - 1] !== 0x0d) sent[length++] = 0x0d;
    sent[length++] = bytes[i] ?? 0;
  }
  return sent.slice(0, length);
}

/**
 * What a mail's DKIM signature proves. Only content that the signature covers is taken into
 * account.
 */
export interface SignedBy {
  readonly domain: string;
  readonly keySeenAt: string;
  /** The signer is the domain at which the company may answer, or its parent or child. */
  readonly byCompany: boolean;
  readonly toCompany: boolean;
  /** Whether the mail quotes the case's id, which is the request's reference. */
  readonly aboutCase: boolean;
  readonly date?: string;
}

export async function signedBy(
  file: Bytes,
  key: string,
  statement: Statement,
  instanceKey: InstanceKey,
): Promise<SignedBy> {
  const dns = await verifySigned(DKIM_KEY, key, instanceKey);
  const mail = asSent(file);
  const { domain, covered } = await verifySignedHeaders(mail, dns);
  const {
    to = [],
    subject = '',
    date = '',
    text = '',
    html = '',
  } = await failingAs('dkim-invalid', () => PostalMime.parse(mail));
  const answerer = answererOf(statement);
  const company = hostOf(answerer);
  return {
    domain,
    keySeenAt: dns.time,
    byCompany: isWithin(domain, company) || isWithin(company, domain),
    toCompany:
      covered.includes('to') &&
      to.some(({ address = '' }) => mayAnswer(answerer, address.toLowerCase())),
    aboutCase: [covered.includes('subject') ? subject : '', text, html].some((part) =>
      part.includes(statement.case),
    ),
    date: covered.includes('date') && Date.parse(date) ? toInstant(new Date(date)) : undefined,
  };
}

export type Signing =
  { readonly key: string } | { readonly fault: 'unsigned' | 'no-key' | 'broken' };

const MOST_SIGNATURES = 4;

/**
 * Finds a key under which one of the mail's signatures verifies, or says why there is none.
 * Signatures by the sender's own domain are tried first.
 */
export async function findSigning(
  file: Bytes,
  lookUp: (name: string) => Promise<string | undefined>,
  instanceKey: InstanceKey,
): Promise<Signing> {
  const mail = asSent(file);
  const names = dkimNames(mail).filter((name) => dkimName.safeParse(name).success);
  let fault: 'unsigned' | 'no-key' | 'broken' = names.length > 0 ? 'no-key' : 'unsigned';
  for (const name of names.slice(0, MOST_SIGNATURES)) {
    const key = await lookUp(name);
    if (key === undefined) continue;
    const dns = await verifySigned(DKIM_KEY, key, instanceKey);
    if (await verifySignedHeaders(mail, dns).then(Boolean, () => false)) return { key };
    fault = 'broken';
  }
  return { fault };
}
