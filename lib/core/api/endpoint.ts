import * as z from 'zod';
import { SALT_BYTES } from '../events/part';
import { address, bytes, compactJws, count, digest, id, instant } from '../schema';

/** The kind of bearer token that a call requires. `TOKENS` in `openapi.ts` describes each. */
export type Caller =
  | 'anyone'
  | 'mailbox'
  | 'slot'
  | 'vault'
  | 'reader'
  | 'answerer'
  | 'uploader'
  | 'company'
  | 'keeper'
  | 'owner'
  | 'customer'
  | 'inbox'
  | 'receiver';

export interface Endpoint {
  readonly summary: string;
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** The path, relative to `/api/v1`. */
  readonly path: string;
  readonly caller: Caller;
  /**
   * The schema of a JSON body, or `binary` for raw bytes with their SHA-256 in `Content-Digest`.
   */
  readonly body?: z.ZodType | 'binary';
  /**
   * Lets a binary body omit `Content-Digest`, so that plain curl can send it. The handler checks
   * the body in another way.
   */
  readonly digestOptional?: true;
  readonly maxBodyBytes?: number;
  readonly response?: z.ZodType | 'binary';
}

// Schemas and paths that the endpoint tables share.

export const exactly = (length: number): typeof bytes =>
  bytes.refine((value) => value.length === length, `must be ${length} bytes`);

export const atMost = (length: number): typeof bytes =>
  bytes.refine((value) => value.length <= length, `must be at most ${length} bytes`);

export const code = z.string().max(64);
export const contactKey = exactly(32);
export const salt = exactly(SALT_BYTES);
export const ticket = z.object({ ticket: z.string(), address, expiresAt: instant });
export const codeSent = z.object({ delayed: z.boolean() });
export const answered = z.object({ event: compactJws, answerer: bytes });

/**
 * The number of events that the answerer had seen when they answered. If it is given, the server
 * refuses the answer when a later event has the trait `bearsOnAnswer`.
 */
export const seen = count.optional();

export const sealedPart = (
  length: number,
): z.ZodObject<{ commitment: typeof digest; sealed: typeof bytes }> =>
  z.object({ commitment: digest, sealed: atMost(length + 1024) });

export const caseRecord = z.object({
  events: z.array(compactJws),
  head: compactJws,
  /** A stamp is absent until a calendar (`ots`) or a timestamp authority (`tsr`) has issued it. */
  stamps: z.array(z.object({ digest, ots: bytes.optional(), tsr: bytes.optional() })),
  deliveries: z.array(z.object({ id, expiresAt: instant })),
  expiresAt: instant,
});

export const CASE = '/cases/{case}';
