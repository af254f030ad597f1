import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import * as z from 'zod';
import { type Bytes, toHex } from '@/lib/core/bytes';
import { derive } from '@/lib/core/keys/derive';
import type { LinkKeys } from '@/lib/core/keys/link';
import { bytes, count, encodeJson, id } from '@/lib/core/schema';

/**
 * All that a sender keeps in order to go on later. It names no file, and does not grow: the server
 * says which segments it holds, and each carries a tag by which the sender knows it for its own.
 */
export const bookmark = z.object({
  v: z.literal(1),
  delivery: id,
  bytes: count,
  segmentBytes: count,
  secret: bytes,
});

export type Bookmark = z.infer<typeof bookmark>;

/** Keeps bookmarks, each under the name of a choice of files. Losing one only costs a fresh start. */
export interface Journal {
  read(choice: string): Promise<unknown>;
  write(choice: string, value: z.input<typeof bookmark> | undefined): Promise<void>;
}

const keyedDigest = (key: Bytes, value: unknown): string =>
  toHex(hmac(sha256, key, encodeJson(value)));

/** Names a choice of files without telling their paths. */
export const choiceOf = ({ requestKey }: LinkKeys, files: readonly { path: string }[]): string =>
  keyedDigest(
    derive(requestKey, 'upload/choice'),
    files.map(({ path }) => path),
  );

/**
 * Without the tag, a server could slip in a segment of its own, which the manifest would then vouch
 * for. It also covers which files the segment was made from, and so fails once one has changed.
 */
export const segmentTag = (
  { secret }: Bookmark,
  index: number,
  hash: string,
  sources: unknown,
): string => keyedDigest(derive(secret, 'upload/tag'), [index, hash, sources]);

export function journalInMemory(): Journal {
  const kept = new Map<string, unknown>();
  return {
    read: (choice) => Promise.resolve(kept.get(choice)),
    write: (choice, value) => Promise.resolve(void kept.set(choice, value)),
  };
}
