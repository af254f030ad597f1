import * as z from 'zod';
import type { Bytes } from '../bytes';
import { ensure } from '../errors';
import { sha256 } from '../keys/hash';
import * as field from '../schema';

const MAX_BYTES = 16 * 1024;

const outlineSchema = z.object({
  case: field.id,
  origin: field.origin,
  instanceKey: field.digest,
  practice: z.boolean(),
  time: field.instant,
  controller: z.object({ name: field.line(1000) }),
  recipients: z.tuple(
    [z.object({ fingerprint: field.keyFingerprint, key: field.base64Url(MAX_BYTES) })],
    z.unknown(),
  ),
  passkey: z.object({ publicKey: field.base64Url(MAX_BYTES) }).optional(),
  certificate: field.digest,
});

/**
 * The fields that the statement of every template has, now and in later releases. They are enough
 * to check the signatures of a request that this version cannot read, and to name it in a list.
 */
export type Outline = z.infer<typeof outlineSchema>;

export interface HashedOutline {
  readonly statement: Outline;
  readonly hash: string;
}

export function ensureStatementSize(bytes: Bytes): void {
  ensure(bytes.length <= MAX_BYTES, 'statement-invalid', { reason: `over ${MAX_BYTES} bytes` });
}

export function readOutline(bytes: Bytes): HashedOutline {
  ensureStatementSize(bytes);
  return {
    statement: field.decodeJson(outlineSchema, bytes, 'statement-invalid'),
    hash: sha256(bytes),
  };
}
