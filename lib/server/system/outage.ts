import { HandbackError, isHandbackError } from '@/lib/core/errors';

/** The error codes for “out of space” of the operating system, SQLite, PostgreSQL and HTTP. */
const FULL = /^(ENOSPC|EDQUOT|SQLITE_FULL|53100|507)$/;

/**
 * Returns a `catch` handler that rethrows a driver's error as `code`, or as `storage-full`, so that
 * the caller learns what failed. A `HandbackError` is rethrown unchanged.
 */
export const outage =
  (code: 'database-unavailable' | 'storage-unavailable') =>
  (cause: unknown): never => {
    if (isHandbackError(cause)) throw cause;
    const full = FULL.test((cause as { code?: string } | undefined)?.code ?? '');
    throw new HandbackError(full ? 'storage-full' : code, {}, { cause });
  };

export const isOutage = (error: unknown): boolean =>
  isHandbackError(error, 'database-unavailable', 'storage-unavailable', 'storage-full');
