import { isIP } from 'node:net';
import { hostOf } from '@/lib/core/request/answerer';
import { readAddress } from '@/lib/core/text/address';
import { unescaped, urlOf } from '@/lib/core/text/url';
import { isLoopback, type Settings } from './reader';

export interface Relay {
  readonly host: string;
  readonly port: number;
  /**
   * `opportunistic` uses TLS if the server offers it. It accepts a certificate that cannot be
   * verified, and records that.
   */
  readonly tls: 'implicit' | 'starttls' | 'opportunistic' | 'none';
  /** In direct delivery: the IP address of the recipient's mail server. */
  readonly ip?: string;
  /** Our own host name, as sent in the EHLO greeting. */
  readonly name?: string;
  readonly login?: { readonly user: string; readonly pass: string };
}

/** Where the instance listens for bounces and delivery reports about its mail to companies. */
export interface Bounces {
  readonly protocol: 'smtp' | 'lmtp';
  readonly host: string;
  readonly port: number;
  /** The domain of the return paths. */
  readonly domain: string;
}

const bare = (host: string): string => host.replace(/^\[|\]$/g, '');

export function readRelay(settings: Settings): Relay | undefined {
  const url = urlOf(settings.text('SMTP_URL'));
  if (!url?.hostname || !/^smtps?:$/.test(url.protocol) || /%(?![0-9a-f]{2})/i.test(url.href)) {
    settings.refuse(
      'SMTP_URL',
      'must be set to smtp://user:password@host:587 or smtps://…, with special characters percent-encoded.',
    );
    return undefined;
  }
  const secure = url.protocol === 'smtps:';
  const plainAllowed = isLoopback(url.hostname) || url.searchParams.get('requireTLS') === 'false';
  return {
    host: bare(url.hostname),
    port: Number(url.port) || (secure ? 465 : 587),
    tls: secure ? 'implicit' : plainAllowed ? 'none' : 'starttls',
    login: url.username
      ? { user: unescaped(url.username), pass: unescaped(url.password) }
      : undefined,
  };
}

export function readBounces(settings: Settings, mailFrom: string): Bounces | undefined {
  const [listen, typed] = [
    settings.text('HANDBACK_BOUNCE_LISTEN'),
    settings.text('HANDBACK_BOUNCE_DOMAIN'),
  ];
  const address = typed ? readAddress(`bounces@${typed}`) : mailFrom;
  if (!address)
    settings.refuse('HANDBACK_BOUNCE_DOMAIN', 'must be a domain, such as bounces.example.org.');
  if (typed && !listen)
    settings.refuse('HANDBACK_BOUNCE_DOMAIN', 'is set, but HANDBACK_BOUNCE_LISTEN is not.');
  if (!listen) return undefined;
  const url = urlOf(listen);
  const protocol = (['smtp', 'lmtp'] as const).find((name) => url?.protocol === `${name}:`);
  if (url?.hostname && Number(url.port) && protocol)
    return {
      protocol,
      host: bare(url.hostname),
      port: Number(url.port),
      domain: hostOf(address ?? ''),
    };
  settings.refuse('HANDBACK_BOUNCE_LISTEN', 'must be lmtp://host:port or smtp://host:port.');
  return undefined;
}

export function readsDirect(settings: Settings): boolean {
  const way = settings.text('HANDBACK_MAIL_DELIVERY')?.toLowerCase() ?? 'relay';
  if (way !== 'relay' && way !== 'direct')
    settings.refuse('HANDBACK_MAIL_DELIVERY', 'must be relay or direct.');
  return way === 'direct';
}

export function readDnsServers(settings: Settings): string[] {
  const servers =
    settings
      .text('HANDBACK_DNS')
      ?.split(/[\s,]+/)
      .filter(Boolean) ?? [];
  if (
    !servers.every((server) => isIP(server) || isIP(bare(urlOf(`dns://${server}`)?.hostname ?? '')))
  )
    settings.refuse('HANDBACK_DNS', 'must be a list of IP addresses, each perhaps with a port.');
  return servers;
}
