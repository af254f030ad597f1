import type { Branded } from '../bytes';
import { ensure } from '../errors';
import { sha256 } from './hash';

/** Lets its holder answer every request that is addressed to one mailbox. */
export type CompanyToken = Branded<string, 'company token'>;
/** Lets its holder deliver data to one case. */
export type UploadToken = Branded<string, 'upload token'>;

export type IssuedToken =
  | { readonly kind: 'company'; readonly token: CompanyToken }
  | { readonly kind: 'upload'; readonly token: UploadToken };

// `hbc1_<id>_<site>_<sealed>`, or `hbu1_…` for an upload token. The prefix lets a secret scanner
// find a leaked token, and the id says which token to revoke. The server trusts only the sealed
// part.
const FORMAT = /^hb([cu])1_([0-9a-z]{20})_([0-9a-f]{32})_([\w-]{100,})$/;

const siteOf = (origin: string): string => sha256(origin).slice(0, 32);

export const writeToken = (
  kind: IssuedToken['kind'],
  id: string,
  origin: string,
  sealed: string,
): string => `hb${kind.charAt(0)}1_${id}_${siteOf(origin)}_${sealed}`;

export function partsOfToken(
  text: string,
): { kind: IssuedToken['kind']; site: string; sealed: string } | undefined {
  const [, letter, , site, sealed] = FORMAT.exec(text) ?? [];
  return site && sealed ? { kind: letter === 'c' ? 'company' : 'upload', site, sealed } : undefined;
}

/**
 * Parses a pasted token, and throws unless it was issued by `origin`. A script takes its links from
 * untrusted mail, and must not send its token to a site that an attacker linked to.
 */
export function tokenFor(origin: string, pasted: string): IssuedToken {
  const token = pasted.replace(/[\s\p{Cf}"'“”‘’]/gu, '');
  const parts = partsOfToken(token);
  ensure(parts, 'token-malformed');
  ensure(parts.site === siteOf(origin), 'token-other-site');
  return { kind: parts.kind, token } as IssuedToken;
}
