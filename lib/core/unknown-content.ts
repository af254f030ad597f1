import type * as z from 'zod';
import { HandbackError, isHandbackError } from './errors';

// A later release may write a type, field, value, part or template that this one does not know.
// Such content is "unsupported" if its signatures verify, and "invalid" if they do not. A schema
// cannot tell which, so it always throws the code for invalid content, with `UnknownContent` as the
// cause. Code that has checked the signatures turns that error into `unsupported`.

/** The cause of a failed parse that met something unknown. Its message names that thing. */
class UnknownContent extends Error {
  override readonly name = 'UnknownContent';
}

/** The names come from the parsed file, so only short and plain ones are ever shown. */
const printable = (name: unknown): string =>
  /^[\w.-]{1,40}$/.test(String(name)) ? String(name) : '…';

const valueAt = (json: unknown, path: readonly PropertyKey[]): unknown =>
  path.reduce(
    (value, key) => (value instanceof Object ? (Reflect.get(value, key) as unknown) : undefined),
    json,
  );

/** Names the unknown field or value that an issue is about. Any other issue returns undefined. */
function unknownIn(
  json: unknown,
  issue: z.core.$ZodIssue,
  outer: readonly PropertyKey[] = [],
): string | undefined {
  const path = [...outer, ...issue.path];
  if (issue.code === 'unrecognized_keys') return [...path, issue.keys[0]].map(printable).join('.');
  // A plain union counts if one of its members objects to nothing but unknown content.
  if (issue.code === 'invalid_union' && issue.errors.length > 0)
    return issue.errors
      .map((member) => member.map((inner) => unknownIn(json, inner, path)))
      .find((names) => !names.includes(undefined))?.[0];
  // What is left of `invalid_union` is a discriminated union that has no member for this value.
  const value = valueAt(json, path);
  const isNotListed = issue.code === 'invalid_value' || issue.code === 'invalid_union';
  return isNotListed && ['string', 'number', 'boolean'].includes(typeof value)
    ? `${path.map(printable).join('.')} = ${printable(value)}`
    : undefined;
}

/** Returns a cause for the error if one of a schema's issues is an unknown field or value. */
export function unknownContentIn(
  json: unknown,
  issues: readonly z.core.$ZodIssue[],
): Error | undefined {
  const name = issues.map((issue) => unknownIn(json, issue)).find(Boolean);
  return name === undefined ? undefined : new UnknownContent(name);
}

/** Returns what a reader did not know, such as `type = recalled`, if that is why it failed. */
export const unknownContentOf = (error: unknown): string | undefined =>
  isHandbackError(error) && error.cause instanceof Error && error.cause.name === 'UnknownContent'
    ? error.cause.message
    : undefined;

const asUnsupported = (error: unknown): unknown =>
  unknownContentOf(error) === undefined
    ? error
    : new HandbackError('unsupported', {}, { cause: (error as Error).cause });

/**
 * Parses content whose signature or commitment has been checked. Anything unknown in it throws
 * `unsupported`.
 */
export function readAuthentic<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw asUnsupported(error);
  }
}

/** Parses content that nobody signed. Anything unknown in it throws `format-newer`, which claims nothing more. */
export function readUnsigned<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw unknownContentOf(error) === undefined ? error : new HandbackError('format-newer');
  }
}

/**
 * Runs `read`, which must parse content before it can check the signatures. If `read` meets unknown
 * content, `ensureAuthentic` checks the signatures without parsing that content. This function then
 * throws `unsupported` if they verify, and the error for invalid content if they do not.
 */
export async function readOrAuthenticate<T>(
  read: () => Promise<T>,
  ensureAuthentic: () => Promise<unknown>,
): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (unknownContentOf(error) !== undefined)
      await ensureAuthentic().catch(() => throwAsInvalid(error));
    throw asUnsupported(error);
  }
}

/**
 * Rethrows an error without its `UnknownContent` cause, so that it never becomes `unsupported`. Use
 * it for content that no signature covers, where anyone could have added an unknown field.
 */
export function throwAsInvalid(error: unknown): never {
  throw isHandbackError(error) && unknownContentOf(error) !== undefined
    ? new HandbackError(error.code, error.details)
    : error;
}

/**
 * Works like `Promise.all`, except that unknown content in one result never hides a fault in
 * another.
 */
export async function allWithFaultsFirst<T>(work: readonly Promise<T>[]): Promise<T[]> {
  for (const result of await Promise.allSettled(work))
    if (result.status === 'rejected' && unknownContentOf(result.reason) === undefined)
      throw result.reason;
  return Promise.all(work);
}
