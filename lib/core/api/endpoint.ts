import * as z from 'zod';
import { SALT_BYTES } from '../events/part';
import { address, bytes, compactJws, count, digest, id, instant } from '../schema';

/** Whose bearer token a call takes. `TOKENS`, in the OpenAPI description, says what each is. */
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
  /** Below `/api/v1`. */
  readonly path: string;
  readonly caller: Caller;
  /** `binary` is raw bytes, with their SHA-256 in `Content-Digest`. */
  readonly body?: z.ZodType | 'binary';
  /** The handler checks the body in another way, so that plain curl can send it. */
  readonly digestOptional?: true;
  readonly maxBodyBytes?: number;
  readonly response?: z.ZodType | 'binary';
}

// What the tables of endpoints share.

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

/** How many events the answerer had before them. With it, an answer that missed one that matters is refused. */
export const seen = count.optional();

export const sealedPart = (
  length: number,
): z.ZodObject<{ commitment: typeof digest; sealed: typeof bytes }> =>
  z.object({ commitment: digest, sealed: atMost(length + 1024) });

export const caseRecord = z.object({
  events: z.array(compactJws),
  head: compactJws,
  /** What no calendar or authority has given yet is absent. */
  stamps: z.array(z.object({ digest, ots: bytes.optional(), tsr: bytes.optional() })),
  deliveries: z.array(z.object({ id, expiresAt: instant })),
  expiresAt: instant,
});

export const CASE = '/cases/{case}';
