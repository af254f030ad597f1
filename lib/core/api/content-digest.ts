import { base64 } from '@scure/base';
import { fromHex, toHex } from '../bytes';
import { ensure } from '../errors';

/** Formats a SHA-256 in hex as a `Content-Digest` header (RFC 9530). */
export const contentDigest = (sha256: string): string =>
  `sha-256=:${base64.encode(fromHex(sha256))}:`;

export function readContentDigest(header: string | null): string {
  const encoded = /\bsha-256=:([A-Za-z0-9+/]{42}[AEIMQUYcgkosw048]=):/.exec(header ?? '')?.[1];
  ensure(encoded, 'request-invalid', {
    reason: 'Content-Digest must give the SHA-256 of the body',
  });
  return toHex(base64.decode(encoded));
}
