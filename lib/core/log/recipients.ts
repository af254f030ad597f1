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

/**
 * Lists those to whom a wallet presented data, most recent first. A failed presentation counts if
 * it disclosed any claim.
 */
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

/**
 * Finds a recipient in the directory by its exact name, or else by a domain that two of its
 * contacts share, such as its site and its mail address. A fuzzy match could send a request to the
 * wrong company.
 */
export function companyFor(
  { name, domains }: Recipient,
  directory: DirectoryIndex,
): Company | undefined {
  const same = (other = ''): boolean => wordsOf(other).join(' ') === wordsOf(name).join(' ');
  const named = directory.find(name, 5).find(({ company }) => same(company.name))?.company;
  // The domain must occur twice. A single address may be at a mail provider, which has a directory
  // record of its own.
  const [domain] = domains.filter((one, i) => domains.indexOf(one) < i);
  return (
    named ??
    (domain === undefined
      ? undefined
      : directory.find(domain, 5).find(({ company }) => company.domain === domain)?.company)
  );
}
