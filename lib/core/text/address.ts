import { cleanLine } from './line';
import { urlOf } from './url';

const ATOM = "[a-z0-9#$&'*+/=?^_`{|}~-]+";
const LABEL = '[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?';

/**
 * A dot-atom at a named host. Quoted local parts, address literals, `%` and `!` are left out: no
 * company publishes them, and relays read the last two as routing instructions.
 */
const CANONICAL = new RegExp(
  `^(?=[^@]{1,64}@)${ATOM}(?:\\.${ATOM})*@(?:${LABEL}\\.)+(?=[a-z])${LABEL}$`,
);

export const isCanonicalAddress = (text: string): boolean =>
  text.length <= 254 && CANONICAL.test(text);

/**
 * Extracts a canonical address from typed or pasted text. Returns undefined unless the text names
 * exactly one mailbox.
 */
export function readAddress(typed: string): string | undefined {
  const text = cleanLine(typed).normalize('NFKC');
  const bracketed = /^[^<>]*<([^<>]*)>[.,; ]*$/.exec(text)?.[1];
  const bare = withoutMailto(bracketed ?? text)
    .replace(/ *@ */, '@')
    .replace(/ *\. */g, '.')
    .replace(/^["'( ]+|[.,;"') ]+$/g, '')
    .toLowerCase();

  const [local, domain, ...more] = bare.split('@');
  if (!local || !domain || more.length > 0 || /[/\\?#: ]/.test(domain)) return undefined;
  // The URL parser implements IDNA, so it converts a non-ASCII domain to the form that DNS uses.
  const address = `${local}@${urlOf(`https://${domain}`)?.hostname ?? ''}`;
  return isCanonicalAddress(address) ? address : undefined;
}

function withoutMailto(text: string): string {
  const target = /^ *mailto: *([^?]*)/i.exec(text)?.[1];
  if (target === undefined) return text;
  try {
    return decodeURIComponent(target);
  } catch {
    return target;
  }
}

/** Reads a typed web address, which may lack `https://`. Returns undefined if it is not one. */
export function readWebAddress(typed: string): string | undefined {
  const text = cleanLine(typed);
  const url = urlOf(/^[a-z][a-z0-9+-]*:/i.test(text) ? text : `https://${text}`);
  return url && /^https?:$/.test(url.protocol) && url.hostname.includes('.') && !url.username
    ? url.href
    : undefined;
}
