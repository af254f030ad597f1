import { join } from 'node:path';
import { isHandbackError } from '@/lib/core/errors';
import type { Blobs } from './blobs/blobs';
import { diskBlobs } from './blobs/disk';
import { s3Blobs } from './blobs/s3';
import { SetupError } from './settings/reader';
import type { StorageConfig } from './settings/storage';
import type { Database } from './store/database';
import type { PostgresOptions } from './store/postgres';

/** Opens the configured database. Only that database's driver is imported. */
export async function openDatabase(
  { database }: StorageConfig,
  options?: PostgresOptions,
): Promise<Database> {
  if (database.kind === 'sqlite') return (await import('./store/sqlite')).openSqlite(database.file);
  const { openPostgres } = await import('./store/postgres');
  return openPostgres(database.url, options).catch((error: unknown) => {
    throw new SetupError(`The PostgreSQL of DATABASE_URL cannot be used (${reasonOf(error)}).`);
  });
}

export const openBlobs = ({ bucket, dataDir }: StorageConfig): Blobs =>
  bucket ? s3Blobs(bucket) : diskBlobs(join(dataDir, 'blobs'));

/**
 * Returns an error's underlying message, for printing on the operator's terminal. That is safe
 * because neither database driver puts a password in its messages.
 */
export function reasonOf(error: unknown): string {
  const { cause, message, code = '' } = error as NodeJS.ErrnoException;
  return cause && (isHandbackError(error) || error instanceof TypeError)
    ? reasonOf(cause)
    : message || code;
}
