import * as z from 'zod';
import { ensure } from '../errors';
import type { EventOf } from '../events/event';
import { sha256 } from '../keys/hash';
import { count, decodeJson, digest, id } from '../schema';

export const SEGMENT_BYTES = 8 * 1024 * 1024;
/** A writer may choose its segment size within these bounds. */
export const segmentBytes = z
  .int()
  .min(64 * 1024)
  .max(32 * 1024 * 1024);
export const MAX_PATH_LENGTH = 1024;

const manifestSchema = z.object({
  v: z.literal(1),
  kind: z.literal('segments'),
  case: id,
  delivery: id,
  /** The plaintext size of every segment but the last. */
  segmentBytes,
  /** The SHA-256 of each segment's ciphertext, in order. */
  segments: z.array(digest),
  /** Laid end to end. A path is the sender's text: `safePaths` decides where it may be saved. */
  files: z.array(
    z.object({
      path: z.string().min(1).max(MAX_PATH_LENGTH),
      size: count,
      offset: count,
      mediaType: z.string().max(255),
    }),
  ),
});

export type Manifest = z.infer<typeof manifestSchema>;
export type ManifestFile = Manifest['files'][number];

export const segmentCount = (bytes: number, size: number): number => Math.ceil(bytes / size);

export const totalBytes = (files: readonly { readonly size: number }[]): number =>
  files.reduce((total, file) => total + file.size, 0);

/** One digest for all segments. The server computes it from what it stored, and signs it. */
export const ciphertextDigest = (segments: readonly string[]): string => sha256(segments.join(''));

/** Reads a manifest, and holds it against what the instance signed when it took the delivery. */
export function readManifest(json: Uint8Array, event: EventOf<'delivered'>): Manifest {
  const manifest = decodeJson(manifestSchema, json, 'manifest-invalid');
  const { facts } = event;
  ensure(manifest.case === event.case && manifest.delivery === facts.delivery, 'manifest-foreign');

  const agree = (holds: boolean, reason: string): void => {
    ensure(holds, 'manifest-invalid', { reason });
  };
  let end = 0;
  for (const { offset, size } of manifest.files) {
    agree(offset === end, 'files overlap or leave a gap');
    end += size;
  }
  agree(manifest.files.length > 0, 'no files');
  agree(end === facts.bytes, 'sizes differ from the receipt');
  agree(
    manifest.segments.length === segmentCount(end, manifest.segmentBytes),
    'wrong number of segments',
  );
  agree(
    ciphertextDigest(manifest.segments) === facts.ciphertext,
    'segments differ from the receipt',
  );
  return manifest;
}
