import { HandbackError, isHandbackError } from '@/lib/core/errors';

/** The system's, SQLite's, PostgreSQL's and HTTP's words for it. */
const FULL = /^(ENOSPC|EDQUOT|SQLITE_FULL|53100|507)$/;

/** For `catch`: names the part that failed, so that the caller can be told the truth. */
export const outage =
  (code: 'database-unavailable' | 'storage-unavailable') =>
  (cause: unknown): never => {
    if (isHandbackError(cause)) throw cause;
    const full = FULL.test((cause as { code?: string } | undefined)?.code ?? '');
    throw new HandbackError(full ? 'storage-full' : code, {}, { cause });
  };

export const isOutage = (error: unknown): boolean =>
  isHandbackError(error, 'database-unavailable', 'storage-unavailable', 'storage-full');
