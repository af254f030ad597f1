import { base64 } from '@scure/base';
import { asBytes, type Bytes, sameBytes } from '../bytes';
import { ensure, failingAs } from '../errors';

/** A TXT record, as it stood when the mail was sent. */
export interface DkimRecord {
  readonly name: string;
  readonly record: string;
}

/** A second copy of one of these is what a mail program shows, while the signature covers the first. */
const SINGLE = [
  'from',
  'to',
  'cc',
  'subject',
  'date',
  'reply-to',
  'message-id',
  'content-type',
  'mime-version',
];

// A mail is bytes. These two map each byte to one character and back.
const toText = (bytes: Bytes): string =>
  Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
const toBytes = (text: string): Bytes =>
  Uint8Array.from(text, (character) => character.charCodeAt(0));

const nameOf = (field: string): string => field.slice(0, field.indexOf(':')).trim().toLowerCase();
const valueOf = (field: string): string => field.slice(field.indexOf(':') + 1);

function tagsOf(list: string): Partial<Record<string, string>> {
  const pairs = list
    .replace(/\s/g, '')
    .split(';')
    .filter(Boolean)
    .map((tag) => tag.split(/=(.*)/, 2) as [string, string]);
  const tags = Object.fromEntries(pairs);
  ensure(Object.keys(tags).length === pairs.length, 'dkim-invalid');
  return tags;
}

/**
 * Checks an `rsa-sha256` signature (RFC 6376) over the whole body and all of `SINGLE`, and gives the
 * signing domain. It does not show that the domain ever published this record.
 */
export function verifyDkim(mail: Bytes, dns: DkimRecord): Promise<string> {
  return failingAs('dkim-invalid', async () => {
    const text = toText(mail);
    const end = text.indexOf('\r\n\r\n');
    const fields = text.slice(0, end).split(/\r\n(?![ \t])/);
    ensure(
      end > 0 &&
        fields.every(
          (field) => /^[!-9;-~]+:/.test(field) && !/[\r\n]/.test(field.replaceAll('\r\n', '')),
        ),
      'dkim-invalid',
    );
    const named = (name: string): string[] => fields.filter((field) => nameOf(field) === name);
    for (const header of SINGLE)
      ensure(named(header).length <= 1, 'mail-duplicate-header', { header });

    const signature = named('dkim-signature').find((field) => {
      const { s = '', d = '' } = tagsOf(valueOf(field));
      return `${s}._domainkey.${d}`.toLowerCase() === dns.name.toLowerCase();
    });
    ensure(signature, 'dkim-invalid');
    const { v, a, c = 'simple', d = '', h = '', bh = '', b = '', l } = tagsOf(valueOf(signature));
    const [headerForm, bodyForm = 'simple'] = c.split('/');
    const covered = h.toLowerCase().split(':');
    // With a length tag, anything could follow the signed part of the body.
    ensure(
      v === '1' && a === 'rsa-sha256' && l === undefined && covered.includes('from'),
      'dkim-invalid',
    );
    ensure(
      SINGLE.every((name) => named(name).length === 0 || covered.includes(name)),
      'dkim-invalid',
    );

    const body = toBytes(canonicalBody(text.slice(end + 4), bodyForm === 'relaxed'));
    ensure(
      sameBytes(new Uint8Array(await crypto.subtle.digest('SHA-256', body)), base64.decode(bh)),
      'dkim-invalid',
    );

    // A name that is listed twice takes its fields from the bottom up.
    const remaining = new Map(covered.map((name) => [name, named(name)]));
    const signed = [
      ...covered.flatMap((name) => remaining.get(name)?.pop() ?? []),
      signature.replace(/((?:^[^:]*:|;)\s*b\s*=)[^;]*/, '$1'),
    ];
    const data = toBytes(
      signed.map((field) => (headerForm === 'relaxed' ? relaxedField(field) : field)).join('\r\n'),
    );

    const algorithm = { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' };
    const key = await crypto.subtle.importKey(
      'spki',
      asBytes(base64.decode(tagsOf(dns.record).p ?? '')),
      algorithm,
      false,
      ['verify'],
    );
    ensure((key.algorithm as RsaKeyAlgorithm).modulusLength >= 1024, 'dkim-invalid');
    ensure(
      await crypto.subtle.verify(algorithm, key, asBytes(base64.decode(b)), data),
      'dkim-invalid',
    );
    return d;
  });
}

const relaxedField = (field: string): string =>
  `${nameOf(field)}:${valueOf(field)
    .replace(/[ \t\r\n]+/g, ' ')
    .replace(/^ | $/g, '')}`;

function canonicalBody(body: string, relaxed: boolean): string {
  const lines = body
    .split('\r\n')
    .map((line) => (relaxed ? line.replace(/[ \t]+/g, ' ').replace(/ $/, '') : line));
  while (lines.at(-1) === '') lines.pop();
  return lines.length === 0 && relaxed ? '' : `${lines.join('\r\n')}\r\n`;
}
