import { hostOf } from '@/lib/core/request/answerer';
import type { Dns } from '../system/dns';
import { isPublicAddress } from './public-address';
import { handOver, type SignedMail, type SmtpExchange } from './smtp';

/**
 * The port and the IP addresses that direct delivery may connect to. No setting changes them. Tests
 * pass their own, to stay on loopback.
 */
export interface DirectRoute {
  readonly port: number;
  readonly allows: (ip: string) => boolean;
}

export const INTERNET: DirectRoute = { port: 25, allows: isPublicAddress };

/** Limits per attempt, so that a domain cannot keep the outbox busy with a long list of servers. */
const MOST = { hosts: 5, connections: 5 };

/**
 * Makes one attempt to deliver a mail to the mail servers of the recipient's domain (RFC 5321,
 * 5.1). `name` is the host name to greet them with. It never throws.
 */
export async function deliverDirectly(
  dns: Dns,
  route: DirectRoute,
  name: string,
  mail: SignedMail,
): Promise<SmtpExchange> {
  const domain = hostOf(mail.to);
  const unsent = (outcome: SmtpExchange['outcome'], reply: string): SmtpExchange => ({
    outcome,
    peer: { role: 'mx', host: domain },
    reply,
    transcript: [],
  });
  const lookupFailed = unsent('deferred', `The lookup of ${domain} failed`);

  const records = await dns.mx(domain).catch(() => undefined);
  if (!records) return lookupFailed;
  const hosts = records
    .map(({ exchange, priority }) => ({
      host: exchange.replace(/\.$/, ''),
      rank: priority + Math.random(),
    }))
    .filter(({ host }) => host)
    .sort((a, b) => a.rank - b.rank)
    .map(({ host }) => host);
  // A null MX record means that the domain accepts no mail (RFC 7505).
  if (records.length > 0 && hosts.length === 0)
    return unsent('rejected', `${domain} declares that it takes no mail`);

  let last: SmtpExchange | undefined;
  let connections = 0;
  for (const host of hosts.length > 0 ? hosts.slice(0, MOST.hosts) : [domain]) {
    const addresses = await dns.addresses(host).catch(() => undefined);
    if (!addresses) last ??= lookupFailed;
    for (const ip of addresses?.filter(route.allows).slice(0, 2) ?? []) {
      if (++connections > MOST.connections) break;
      // Connect to the IP address that was checked, since a second lookup could return another one.
      const exchange = await handOver(
        { host, ip, name, port: route.port, tls: 'opportunistic' },
        mail,
      );
      if (exchange.outcome !== 'deferred') return exchange;
      // Keep the first exchange in which a server replied. It tells the person more than a later
      // server that did not answer.
      if (!last?.transcript.length) last = exchange;
    }
  }
  return last ?? unsent('rejected', `${domain} has no mail server at a public address`);
}
