import { writeArchive } from '@/lib/core/evidence/archive';
import { sha256 } from '@/lib/core/keys/hash';

export const bytesOf = (text) => new Uint8Array(Buffer.from(text, 'latin1'));
export const textOf = (bytes) => Buffer.from(bytes).toString('latin1');

export const zip = (files) => writeArchive(files, new Date('2026-03-05T09:30:00Z'));

/** The index is not signed, so a forger would bring it up to date. */
export function reindexed(files, changes = {}) {
  const index = JSON.parse(textOf(files.get('bundle.json')));
  const listed = [...files]
    .filter(([path]) => path !== 'bundle.json')
    .map(([path, content]) => [path, sha256(content)]);
  return new Map([
    ...files,
    [
      'bundle.json',
      bytesOf(JSON.stringify({ ...index, files: Object.fromEntries(listed), ...changes })),
    ],
  ]);
}
