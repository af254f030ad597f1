import { ed25519 } from '@noble/curves/ed25519.js';
import { base64 } from '@scure/base';
import { asBytes, type Bytes, sameBytes } from '../bytes';
import { ensure, failingAs } from '../errors';

/** A TXT record, as it stood when the mail was sent. */
export interface DkimRecord {
  readonly name: string;
  readonly record: string;
}

/**
 * Headers that may occur only once. If an attacker adds a second copy, a mail program shows that
 * copy, while the signature still covers the original.
 */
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

// `toText` and `toBytes` map each byte to one character and back. TextDecoder's `latin1` cannot be
// used for this, because it is really Windows-1252.
function toText(bytes: Bytes): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 8192)
    text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return text;
}
const toBytes = (text: string): Bytes =>
  new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));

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

const fieldsOf = (text: string): string[] =>
  text.slice(0, text.indexOf('\r\n\r\n')).split(/\r\n(?![ \t])/);

function keyNameOf(signature: string): string {
  const tag = (name: string): string =>
    new RegExp(`(?:^|;)${name}=([^;]*)`).exec(valueOf(signature).replace(/\s/g, ''))?.[1] ?? '';
  return `${tag('s')}._domainkey.${tag('d')}`.toLowerCase();
}

/**
 * Returns the DNS names of the keys that a mail's signatures refer to. Those of the domain in
 * `From` come first.
 */
export function dkimNames(mail: Bytes): string[] {
  const fields = fieldsOf(toText(mail));
  const from =
    /@([\w.-]+)[^@]*$/
      .exec(fields.find((field) => nameOf(field) === 'from') ?? '')?.[1]
      ?.toLowerCase() ?? '';
  const isOwn = (name: string): number => Number(name.endsWith(`.${from}`));
  return [
    ...new Set(fields.filter((field) => nameOf(field) === 'dkim-signature').map(keyNameOf)),
  ].sort((a, b) => isOwn(b) - isOwn(a));
}

/**
 * Verifies a mail that an instance sent, and returns the signing domain. The signature must cover
 * every header in `SINGLE` that the mail has.
 */
export async function verifyDkim(mail: Bytes, dns: DkimRecord): Promise<string> {
  const { domain, covered } = await verifySignedHeaders(mail, dns);
  const present = fieldsOf(toText(mail)).map(nameOf);
  ensure(
    SINGLE.every((name) => !present.includes(name) || covered.includes(name)),
    'dkim-invalid',
  );
  return domain;
}

/**
 * Verifies a DKIM signature (RFC 6376, RFC 8463) over the whole body, and returns its domain and
 * the headers that it covers. That does not prove that the domain ever published this DNS record.
 */
export function verifySignedHeaders(
  mail: Bytes,
  dns: DkimRecord,
): Promise<{ domain: string; covered: string[] }> {
  return failingAs('dkim-invalid', async () => {
    const text = toText(mail);
    const end = text.indexOf('\r\n\r\n');
    const fields = fieldsOf(text);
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

    const signature = named('dkim-signature').find(
      (field) => keyNameOf(field) === dns.name.toLowerCase(),
    );
    ensure(signature, 'dkim-invalid');
    const { v, a, c = 'simple', d = '', h = '', bh = '', b = '', l } = tagsOf(valueOf(signature));
    const [headerForm, bodyForm = 'simple'] = c.split('/');
    const covered = h.toLowerCase().split(':');
    // Reject a length tag (`l=`): it would let anything be appended to the signed part of the body.
    ensure(v === '1' && l === undefined && covered.includes('from'), 'dkim-invalid');

    const body = toBytes(canonicalBody(text.slice(end + 4), bodyForm === 'relaxed'));
    ensure(
      sameBytes(new Uint8Array(await crypto.subtle.digest('SHA-256', body)), base64.decode(bh)),
      'dkim-invalid',
    );

    // If `h=` lists a name more than once, the headers of that name are used from the bottom up.
    const remaining = new Map(covered.map((name) => [name, named(name)]));
    const signed = [
      ...covered.flatMap((name) => remaining.get(name)?.pop() ?? []),
      signature.replace(/((?:^[^:]*:|;)\s*b\s*=)[^;]*/, '$1'),
    ];
    const data = toBytes(
      signed.map((field) => (headerForm === 'relaxed' ? relaxedField(field) : field)).join('\r\n'),
    );

    const { k = 'rsa', p = '' } = tagsOf(dns.record);
    ensure(
      a === `${k}-sha256` &&
        (await signatureVerifies(k, asBytes(base64.decode(p)), asBytes(base64.decode(b)), data)),
      'dkim-invalid',
    );
    return { domain: d.toLowerCase(), covered };
  });
}

async function signatureVerifies(
  type: string,
  publicKey: Bytes,
  signature: Bytes,
  data: Bytes,
): Promise<boolean> {
  if (type === 'ed25519')
    return ed25519.verify(
      signature,
      new Uint8Array(await crypto.subtle.digest('SHA-256', data)),
      publicKey,
    );
  const algorithm = { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' };
  const key = await crypto.subtle.importKey('spki', publicKey, algorithm, false, ['verify']);
  return (
    type === 'rsa' &&
    (key.algorithm as RsaKeyAlgorithm).modulusLength >= 1024 &&
    crypto.subtle.verify(algorithm, key, signature, data)
  );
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
