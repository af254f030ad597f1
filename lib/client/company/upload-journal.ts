import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import * as z from 'zod';
import { type Bytes, toHex } from '@/lib/core/bytes';
import { derive } from '@/lib/core/keys/derive';
import type { LinkKeys } from '@/lib/core/keys/link';
import { bytes, count, encodeJson, id } from '@/lib/core/schema';

/**
 * All that a sender stores in order to resume an upload. It names no file, and does not grow with
 * the upload: the server lists the segments that it holds, and the sender recognises its own by
 * their tags.
 */
export const bookmark = z.object({
  v: z.literal(1),
  delivery: id,
  bytes: count,
  segmentBytes: count,
  secret: bytes,
});

export type Bookmark = z.infer<typeof bookmark>;

/**
 * Stores bookmarks, keyed by `choiceOf` the files. If a bookmark is lost, its upload merely starts
 * again.
 */
export interface Journal {
  read(choice: string): Promise<unknown>;
  write(choice: string, value: z.input<typeof bookmark> | undefined): Promise<void>;
}

const keyedDigest = (key: Bytes, value: unknown): string =>
  toHex(hmac(sha256, key, encodeJson(value)));

/** Returns an identifier for a choice of files that does not reveal their paths. */
export const choiceOf = ({ requestKey }: LinkKeys, files: readonly { path: string }[]): string =>
  keyedDigest(
    derive(requestKey, 'upload/choice'),
    files.map(({ path }) => path),
  );

/**
 * Computes the HMAC by which a sender recognises its own segment when it resumes. Without the tag,
 * a server could substitute a segment of its own, which the manifest would then list as genuine.
 * The tag also covers the files that the segment was made from, so it stops matching when one
 * changes.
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
