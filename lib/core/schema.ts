import * as z from 'zod';
import { type Bytes, fromBase64Url, fromUtf8, toBase64Url, utf8 } from './bytes';
import { type ErrorCode, HandbackError } from './errors';
import { isCanonicalAddress } from './text/address';
import { LANGUAGE_CODES } from './text/language';
import { isPlainLine } from './text/line';
import { urlOf } from './text/url';
import { unknownContentIn } from './unknown-content';

// Zod would otherwise try `new Function`, which the content security policy forbids.
z.config({ jitless: true });

export const digest = z.string().regex(/^[0-9a-f]{64}$/);
/** The fingerprint of an OpenPGP key. */
export const keyFingerprint = z.string().regex(/^[0-9a-f]{40}$/);
export const instant = z.iso.datetime({ precision: 0 });
export const day = z.iso.date();
export const id = z.string().regex(/^[0-9a-hjkmnp-tv-z]{20}$/);
export const count = z.int().nonnegative();
export const address = z.string().max(254).refine(isCanonicalAddress, 'not an email address');
export const domain = z.string().refine((text) => isCanonicalAddress(`a@${text}`), 'not a domain');
export const origin = z.string().refine((text) => urlOf(text)?.origin === text);
export const language = z.enum(LANGUAGE_CODES);
export const base64Url = (maxLength: number): z.ZodString =>
  z
    .string()
    .max(maxLength)
    .regex(/^[\w-]+$/);
export const compactJws = z
  .string()
  .max(16_384)
  .regex(/^[\w-]+\.[\w-]+\.[\w-]+$/);

export const line = (maxLength: number): z.ZodString =>
  z.string().min(1).max(maxLength).refine(isPlainLine, 'holds a control character');

/** Bytes in memory, base64url in JSON. */
export const bytes = z.codec(
  z.base64url(),
  z.custom<Bytes>((value) => value instanceof Uint8Array),
  { decode: fromBase64Url, encode: toBase64Url },
);

/**
 * Parses a value, and throws `code` if it does not fit the schema. If the value has an unknown
 * field or value, the error's cause says so (see `unknown-content.ts`).
 */
export function parse<S extends z.ZodType>(
  schema: S,
  value: unknown,
  code: ErrorCode,
): z.output<S> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const { issues } = result.error;
  const reason = [issues[0]?.path.join('.'), issues[0]?.message].filter(Boolean).join(': ');
  throw new HandbackError(code, { reason }, { cause: unknownContentIn(value, issues) });
}

export function decodeJson<S extends z.ZodType>(
  schema: S,
  json: Uint8Array,
  code: ErrorCode,
): z.output<S> {
  try {
    return parse(schema, JSON.parse(fromUtf8(json)), code);
  } catch (cause) {
    if (cause instanceof HandbackError) throw cause;
    throw new HandbackError(code, { reason: 'not well-formed JSON' }, { cause });
  }
}

export const encodeJson = (value: unknown): Bytes => utf8(JSON.stringify(value));

/** Encodes indented JSON, for the files that a person may open and read. */
export const encodeReadableJson = (value: unknown): Bytes =>
  utf8(`${JSON.stringify(value, null, 2)}\n`);
