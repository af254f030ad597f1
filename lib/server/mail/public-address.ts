import ipaddr from 'ipaddr.js';

const GLOBAL_UNICAST = ipaddr.parseCIDR('2000::/3');

/**
 * Whether an IP address is on the public internet. A requester chooses the recipient's domain, and
 * can therefore control its DNS records. Those must not make the server connect to its own network
 * (SSRF).
 */
export function isPublicAddress(ip: string): boolean {
  if (!ipaddr.IPv4.isValidFourPartDecimal(ip) && !ipaddr.IPv6.isValid(ip)) return false;
  const address = ipaddr.parse(ip);
  // IPv6 addresses that embed an IPv4 address have their own ranges, and so are refused too.
  return (
    address.range() === 'unicast' && (address.kind() === 'ipv4' || address.match(GLOBAL_UNICAST))
  );
}
