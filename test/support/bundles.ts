import { writeArchive } from '@/lib/core/evidence/archive';
import { sha256 } from '@/lib/core/keys/hash';

export const bytesOf = (text) => new Uint8Array(Buffer.from(text, 'latin1'));
export const textOf = (bytes) => Buffer.from(bytes).toString('latin1');

export const zip = (files) => writeArchive(files, new Date('2026-03-05T09:30:00Z'));

/** Updates `bundle.json` to match the files, as a forger would, since that index is not signed. */
export function reindexed(files, changes = {}) {
  const name = files.has('bundle-2.json') ? 'bundle-2.json' : 'bundle.json';
  const index = JSON.parse(textOf(files.get(name)));
  const listed = [...files]
    .filter(([path]) => path !== name)
    .map(([path, content]) => [path, sha256(content)]);
  return new Map([
    ...files,
    [name, bytesOf(JSON.stringify({ ...index, files: Object.fromEntries(listed), ...changes }))],
  ]);
}

/** Returns a JWS whose signature has one bit changed. */
export function withBadSignature(jws) {
  const [header, payload, signature] = textOf(jws).split('.');
  const bytes = Buffer.from(signature, 'base64url');
  bytes[0] ^= 1;
  return bytesOf([header, payload, bytes.toString('base64url')].join('.'));
}
