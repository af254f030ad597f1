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

/**
 * Whether `error` is a `HandbackError`, with one of `codes` if any are given. It compares the name
 * instead of using `instanceof`, because the pages and the server are bundled separately and each
 * has its own copy of the class.
 */
export function isHandbackError(error: unknown, ...codes: ErrorCode[]): error is HandbackError {
  if (!(error instanceof Error) || error.name !== 'HandbackError') return false;
  return codes.length === 0 || codes.some((code) => 'code' in error && error.code === code);
}

/**
 * Whether the server was unreachable or malfunctioning. Such an error says nothing about the call
 * that was made.
 */
export const isOutOfReach = (error: unknown): boolean =>
  isHandbackError(
    error,
    'network',
    'internal',
    'server-unexpected',
    'database-unavailable',
    'storage-unavailable',
  );

/** Whether the error is a refusal or a failed check, as opposed to an outage or a bug. */
export const isDefinite = (error: unknown): error is HandbackError =>
  isHandbackError(error) && !isOutOfReach(error);

export function ensure(holds: unknown, code: ErrorCode, details?: ErrorDetails): asserts holds {
  if (!holds) throw new HandbackError(code, details);
}

/**
 * Runs `work`, and turns any error other than a `HandbackError` into one with `code`. It is for
 * library code, which throws errors of its own.
 */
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
