import * as z from 'zod';
import { ensure } from '../errors';
import type { EventOf } from '../events/event';
import { sha256 } from '../keys/hash';
import { count, decodeJson, digest, id } from '../schema';
import { readAuthentic } from '../unknown-content';

export const SEGMENT_BYTES = 8 * 1024 * 1024;
/** A writer may choose its segment size within these bounds. */
export const segmentBytes = z
  .int()
  .min(64 * 1024)
  .max(32 * 1024 * 1024);
export const MAX_PATH_LENGTH = 1024;

/**
 * This allows a million files with paths of 150 bytes, and is half of the longest string that V8
 * can hold.
 */
export const MAX_MANIFEST_BYTES = 256_000_000;

/**
 * An array schema that stops at the first invalid item. `z.array` would describe every invalid
 * item, which takes a hundred times the list's size.
 */
const longList = <Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> =>
  z.custom<z.output<Item>[]>(
    (list) => Array.isArray(list) && list.every((one) => item.safeParse(one).success),
    'holds something else',
  );

const common = {
  v: z.literal(1),
  case: id,
  delivery: id,
  segmentBytes,
  /** The SHA-256 of each segment as it is stored, in order. */
  segments: longList(digest),
};

/**
 * The sender chooses `path`, so it is untrusted. `safePaths` decides where the file may be saved.
 */
const file = z.object({
  path: z.string().min(1).max(MAX_PATH_LENGTH),
  size: count,
  offset: count,
  mediaType: z.string().max(255),
});

const manifestSchema = z.discriminatedUnion('kind', [
  /**
   * The files are concatenated and cut into segments. Each segment is an OpenPGP message with
   * `segmentBytes` of plaintext, except that the last holds the remainder.
   */
  z.object({ ...common, kind: z.literal('segments'), files: longList(file) }),
  /**
   * One OpenPGP message from another tool. The server cut it into segments and wrote this manifest.
   */
  z.object({ ...common, kind: z.literal('message') }),
]);

export type Manifest = z.infer<typeof manifestSchema>;
export type ManifestOf<Kind extends Manifest['kind']> = Extract<Manifest, { kind: Kind }>;
export type ManifestFile = z.infer<typeof file>;

/**
 * Returns the files that a manifest lists. The manifest of a single message lists none, because the
 * file's name is inside the message.
 */
export const listedIn = (manifest: Manifest): ManifestFile[] =>
  manifest.kind === 'segments' ? manifest.files : [];

export const segmentCount = (bytes: number, size: number): number => Math.ceil(bytes / size);

export const totalBytes = (files: readonly { readonly size: number }[]): number =>
  files.reduce((total, file) => total + file.size, 0);

/**
 * Combines the hashes of all segments into one. The server computes this from the segments that it
 * stored, and signs it.
 */
export const ciphertextDigest = (segments: readonly string[]): string => sha256(segments.join(''));

/**
 * Reads a manifest that matched its event's commitment, and checks it against that event's facts.
 */
export function readManifest(
  json: Uint8Array,
  event: EventOf<'delivered' | 'forwarded'>,
): Manifest {
  const manifest = readAuthentic(() => decodeJson(manifestSchema, json, 'manifest-invalid'));
  const { facts } = event;
  ensure(manifest.case === event.case && manifest.delivery === facts.delivery, 'manifest-foreign');

  const agree = (holds: boolean, reason: string): void => {
    ensure(holds, 'manifest-invalid', { reason });
  };
  agree(
    (manifest.kind === 'message') === Boolean('message' in facts && facts.message),
    'of another kind',
  );
  if (manifest.kind === 'segments') {
    let end = 0;
    for (const { offset, size } of manifest.files) {
      agree(offset === end, 'files overlap or leave a gap');
      end += size;
    }
    agree(manifest.files.length > 0, 'no files');
    agree(end === facts.bytes, 'sizes differ from the receipt');
  }
  agree(
    manifest.segments.length === segmentCount(facts.bytes, manifest.segmentBytes),
    'wrong number of segments',
  );
  agree(
    ciphertextDigest(manifest.segments) === facts.ciphertext,
    'segments differ from the receipt',
  );
  return manifest;
}
