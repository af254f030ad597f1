import { createReadStream } from 'node:fs';
import { access, constants, mkdir } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { type Bytes, readUpTo } from '@/lib/core/bytes';
import { errorText } from '@/lib/core/error-text';
import { isHandbackError } from '@/lib/core/errors';
import { MAX_TRUST_BYTES, readTrust, type Trust } from '@/lib/core/verify/trust';
import { UsageError } from './failure';

/**
 * Reads a file of at most `limit` bytes. It stops reading at the limit, so that a huge file or an
 * endless device is refused at once.
 */
export function readFile(path: string, limit: number): Promise<Bytes> {
  const stream = createReadStream(path, { highWaterMark: 2 ** 20, end: limit });
  const tooLarge = (): Error =>
    new UsageError(`${path} is larger than the limit of ${limit / 1e6} MB.`);
  return readUpTo(Readable.toWeb(stream) as ReadableStream<Uint8Array>, limit, tooLarge).catch(
    (error: unknown) => {
      throw error instanceof UsageError ? error : unreadable(path, error);
    },
  );
}

export function unreadable(path: string, error: unknown): UsageError {
  const { code = '' } = error as NodeJS.ErrnoException;
  const why = { ENOENT: 'does not exist', EISDIR: 'is a folder, not a file' }[code];
  return new UsageError(`${path} ${why ?? `cannot be read (${code})`}.`);
}

export async function ensureFolder(path: string): Promise<void> {
  try {
    await mkdir(path, { recursive: true, mode: 0o700 });
    await access(path, constants.W_OK);
  } catch (error) {
    throw new UsageError(
      `${path} cannot be written (${(error as NodeJS.ErrnoException).code ?? ''}).`,
    );
  }
}

export const readTrustFile = async (path: string): Promise<Partial<Trust>> =>
  readTrust(await readFile(path, MAX_TRUST_BYTES)).catch((error: unknown) => {
    throw isHandbackError(error) ? new UsageError(`${path}: ${errorText(error)}`) : error;
  });
