import { getDomain } from 'tldts';
import type { Company } from '../directory/company';
import type { DirectoryIndex } from '../directory/search';
import { domainOf, wordsOf } from '../directory/words';
import { readAddress } from '../text/address';
import { type LogEntry, typeOf } from './entry';

/** Someone to whom a wallet gave its holder's data. */
export interface Recipient {
  readonly name: string;
  readonly country?: string;
  readonly email?: string;
  readonly domains: string[];
  readonly claims: string[];
  readonly times: number;
  readonly last: string;
}

/** The most recent first. A presentation that broke off counts if anything was shown. */
export function recipientsIn(log: readonly LogEntry[]): Recipient[] {
  const found = new Map<string, Recipient>();
  for (const entry of log.toSorted((a, b) => a.time.localeCompare(b.time))) {
    const { party, received = [], failure, time } = entry;
    if (
      !party ||
      typeOf(entry) !== 'presentation' ||
      (failure !== undefined && received.length === 0)
    )
      continue;
    const key = party.identifier ?? wordsOf(party.name).join(' ');
    const before = found.get(key);
    found.delete(key);
    found.set(key, {
      name: party.name,
      country: party.country ?? before?.country,
      email: party.contact.map(readAddress).find(Boolean) ?? before?.email,
      domains: party.contact.flatMap((one) => getDomain(domainOf(one) ?? '') ?? []),
      claims: [...new Set([...(before?.claims ?? []), ...received])],
      times: (before?.times ?? 0) + 1,
      last: time,
    });
  }
  return [...found.values()].reverse();
}

/** By its very name, or by the domain of both its site and its mail. What is merely alike would send a request to the wrong company. */
export function companyFor(
  { name, domains }: Recipient,
  directory: DirectoryIndex,
): Company | undefined {
  const same = (other = ''): boolean => wordsOf(other).join(' ') === wordsOf(name).join(' ');
  const named = directory.find(name, 5).find(({ company }) => same(company.name))?.company;
  // One address alone may be at a mail provider, which has a record of its own.
  const [domain] = domains.filter((one, i) => domains.indexOf(one) < i);
  return (
    named ??
    (domain === undefined
      ? undefined
      : directory.find(domain, 5).find(({ company }) => company.domain === domain)?.company)
  );
}
