import type { SourceFile } from '../delivery/pack';
import { sha256 } from '../keys/hash';
import { encodeReadableJson } from '../schema';
import { SIDECAR, type TagBook } from './book';

export function sidecarFile({
  entries,
  leftOut,
}: Pick<TagBook, 'entries' | 'leftOut'>): SourceFile {
  const json = encodeReadableJson({ v: 1, tags: entries, ...(leftOut.length > 0 && { leftOut }) });
  return {
    path: SIDECAR,
    version: sha256(json),
    size: json.length,
    mediaType: 'application/json',
    read: (start, end) => Promise.resolve(json.slice(start, end)),
  };
}

/**
 * Drops the tag entries of files that are no longer among `files`. The recipient must not see the
 * names of files that the sender has removed.
 */
export function withinFiles(
  { entries, leftOut }: TagBook,
  files: readonly { path: string }[],
): Pick<TagBook, 'entries' | 'leftOut'> {
  const isThere = (name: string): boolean =>
    name.includes('*') ||
    files.some(
      ({ path }) => `${path}/`.startsWith(name.replace(/\/?$/, '/')) || name.startsWith(`${path}/`),
    );
  const names = new Set(entries.map(({ file }) => file));
  const there = new Set([...names].filter(isThere));
  return { leftOut, entries: entries.filter(({ file }) => there.has(file)) };
}
