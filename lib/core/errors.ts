import type catalogue from '@/messages/en/errors.json';

/**
 * Every way in which Handback refuses something. The codes are public API. Each is a key of the
 * message catalogue, so no code can exist without a sentence that explains it to a user.
 */
export type ErrorCode = keyof typeof catalogue;

/** Values for the placeholders of a code's message. They may be personal: never log them. */
export type ErrorDetails = Readonly<Record<string, string | number>>;

export class HandbackError extends Error {
  override readonly name = 'HandbackError';

  constructor(
    readonly code: ErrorCode,
    readonly details: ErrorDetails = {},
    options?: ErrorOptions,
  ) {
    super(code, options);
  }
}

/** Goes by name, because the pages and the server are bundled apart and each has its own class. */
export function isHandbackError(error: unknown, ...codes: ErrorCode[]): error is HandbackError {
  if (!(error instanceof Error) || error.name !== 'HandbackError') return false;
  return codes.length === 0 || codes.some((code) => 'code' in error && error.code === code);
}

/** The server was out of reach or out of order. That says nothing about what it was asked for. */
export const isOutOfReach = (error: unknown): boolean =>
  isHandbackError(
    error,
    'network',
    'internal',
    'server-unexpected',
    'database-unavailable',
    'storage-unavailable',
  );

/** A refusal or a failed check, as opposed to an outage or a bug. */
export const isDefinite = (error: unknown): error is HandbackError =>
  isHandbackError(error) && !isOutOfReach(error);

export function ensure(holds: unknown, code: ErrorCode, details?: ErrorDetails): asserts holds {
  if (!holds) throw new HandbackError(code, details);
}

/** Runs library code that fails in its own ways, so that the caller sees one: `code`. */
export async function failingAs<T>(
  code: ErrorCode,
  work: () => T | Promise<T>,
  details?: ErrorDetails,
): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    throw isHandbackError(cause) ? cause : new HandbackError(code, details, { cause });
  }
}
