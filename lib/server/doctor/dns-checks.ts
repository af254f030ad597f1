import { getDomain } from 'tldts';
import { hostOf } from '@/lib/core/request/answerer';
import type { DkimKey } from '../keys/instance-keys';
import type { Config } from '../settings/config';
import type { Dns } from '../system/dns';
import { type CheckResult, fail, pass, unconfirmed } from './diagnosis';

const tagOf = (record: string, name: string): string | undefined =>
  new RegExp(`(?:^|;)${name}=([^;]*)`).exec(record.replace(/\s/g, ''))?.[1];

/** The limit on DNS lookups for one SPF evaluation (RFC 7208, 4.6.4). */
const MOST_LOOKUPS = 10;

const spfRecords = async (dns: Dns, domain: string): Promise<string[]> =>
  (await dns.txt(domain)).filter((text) => /^v=spf1( |$)/i.test(text));

/**
 * Walks a domain's SPF record, with its includes and redirects, as a receiving mail server would.
 * Returns a description of the first fault, or undefined if there is none.
 */
async function spfFault(
  dns: Dns,
  domain: string,
  budget: { left: number },
): Promise<string | undefined> {
  const [record, second] = await spfRecords(dns, domain);
  if (!record || second) return `${domain} has ${second ? 'more than one' : 'no'} SPF record`;
  for (const term of record.toLowerCase().split(/ +/).slice(1).filter(Boolean)) {
    if (
      !/^([-+~?]?(all|(a|mx|ptr)([:/].+)?|(include|exists|ip4|ip6):.+)|[a-z][\w.-]*=.*)$/.test(term)
    )
      return `“${term}” at ${domain} is no SPF term`;
    if (/^\+?all$/.test(term)) return `“${term}” at ${domain} lets anyone send`;
    if (/^[-+~?]?(a|mx|ptr|include|exists|redirect)\b/.test(term) && --budget.left < 0)
      return `it takes more than ${MOST_LOOKUPS} lookups`;
    const next = /^(?:[-+~?]?include:|redirect=)([^%]+)$/.exec(term)?.[1];
    const fault = next && (await spfFault(dns, next, budget));
    if (fault) return fault;
  }
  return undefined;
}

export async function checkSpf(
  dns: Dns,
  domain: string,
  { origin, direct }: Config,
): Promise<CheckResult> {
  if ((await spfRecords(dns, domain)).length === 0) {
    const own = direct ? ` a:${new URL(origin).hostname}` : '';
    return fail(
      `${domain} has no SPF record. Your mail provider tells you what stands for RELAY-SPF-DOMAIN.`,
      { name: domain, type: 'TXT', value: `v=spf1${own} include:RELAY-SPF-DOMAIN -all` },
    );
  }
  const fault = await spfFault(dns, domain, { left: MOST_LOOKUPS });
  return fault
    ? fail(`The SPF record of ${domain} does not work: ${fault}.`)
    : pass(
        `${domain} has a well-formed SPF record. Whether it covers the address that your mail leaves from is not checked.`,
      );
}

export async function checkDkim(dns: Dns, { name, record }: DkimKey['dns']): Promise<CheckResult> {
  const found = await dns.txt(name);
  if (found.length === 1 && tagOf(found[0] ?? '', 'p') === tagOf(record, 'p'))
    return pass(`${name} holds this instance’s key.`);
  const fault =
    found.length === 0
      ? 'has no record'
      : found.length > 1
        ? 'has several records, and needs one'
        : 'holds another key, or a part of ours';
  return fail(`${name} ${fault}.`, { name, type: 'TXT', value: record });
}

/**
 * Checks that a DMARC policy exists. The instance's mail passes any policy, because its DKIM
 * signature is by the sender's own domain.
 */
export async function checkDmarc(dns: Dns, { mailFrom }: Config): Promise<CheckResult> {
  const domain = hostOf(mailFrom);
  for (const place of new Set([domain, getDomain(domain) ?? domain])) {
    const name = `_dmarc.${place}`;
    const [record, second] = (await dns.txt(name)).filter((text) =>
      /^v *= *DMARC1 *(;|$)/.test(text),
    );
    if (!record) continue;
    const policy =
      ((place === domain ? undefined : tagOf(record, 'sp')) ?? tagOf(record, 'p'))?.toLowerCase() ??
      '';
    if (second || !/^(none|quarantine|reject)$/.test(policy))
      return fail(`${name} needs exactly one record, with a policy.`);
    return policy === 'none'
      ? unconfirmed(`${name} has the policy “none”, which lets others forge your mail.`)
      : pass(`${name} has the policy “${policy}”.`);
  }
  return fail(`${domain} has no DMARC record.`, {
    name: `_dmarc.${domain}`,
    type: 'TXT',
    value: 'v=DMARC1; p=reject',
  });
}

export async function checkBounces(dns: Dns, { bounces, origin }: Config): Promise<CheckResult> {
  if (!bounces)
    return unconfirmed('HANDBACK_BOUNCE_LISTEN is not set, so late bounces are not noticed.');
  const hosts = (await dns.mx(bounces.domain)).map(({ exchange }) => exchange).filter(Boolean);
  return hosts.length > 0
    ? pass(
        `Mail for ${bounces.domain} goes to ${hosts.join(', ')}. Whether that passes it on to this instance is not checked.`,
      )
    : fail(`${bounces.domain} has no MX record, so no bounce can come back.`, {
        name: bounces.domain,
        type: 'MX',
        value: `10 ${new URL(origin).hostname}.`,
      });
}
