import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { type Bytes, readUpTo } from '@/lib/core/bytes';
import { UsageError } from './failure';

/** Stops at the limit, so that a huge file or an endless device is refused at once. */
export function readFile(path: string, limit: number): Promise<Bytes> {
  const stream = createReadStream(path, { highWaterMark: 2 ** 20, end: limit });
  const tooLarge = (): Error =>
    new UsageError(`${path} is larger than the limit of ${limit / 1e6} MB.`);
  return readUpTo(Readable.toWeb(stream) as ReadableStream<Uint8Array>, limit, tooLarge).catch(
    (error: unknown) => {
      const { code } = error as NodeJS.ErrnoException;
      const why =
        { ENOENT: 'does not exist', EISDIR: 'is a folder, not a file' }[code ?? ''] ??
        `cannot be read (${code ?? ''})`;
      throw error instanceof UsageError ? error : new UsageError(`${path} ${why}.`);
    },
  );
}
