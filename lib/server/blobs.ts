import { open, rm, statfs } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { writeDurably } from './durable-file';

export interface StoredBlob {
  readonly size: number;
  readonly content: ReadableStream<Uint8Array> | Uint8Array<ArrayBuffer>;
}

/** Ciphertext too large for the database. Keys are paths of ids and digests. */
export interface Blobs {
  /** All or nothing: if `content` throws, no blob appears. */
  put(key: string, content: AsyncIterable<Uint8Array>): Promise<void>;
  get(key: string): Promise<StoredBlob | undefined>;
  /** Removes the blob of this key, and all below it. */
  remove(key: string): Promise<void>;
  /** The bytes that are free now. Nothing reserves them. */
  room(): Promise<number>;
}

export function diskBlobs(root: string): Blobs {
  const pathOf = (key: string): string => {
    if (!/^[a-z0-9-]+(\/[a-z0-9-]+)*$/.test(key)) throw new RangeError('Not a blob key');
    return join(root, key);
  };
  return {
    put: (key, content) => writeDurably(pathOf(key), content),
    remove: (key) => rm(pathOf(key), { recursive: true, force: true }),
    room: () =>
      statfs(root)
        .catch(() => statfs(dirname(root)))
        .then(
          ({ bavail, bsize, blocks }) => (blocks > 0 ? bavail * bsize : Infinity),
          () => Infinity,
        ),
    async get(key) {
      try {
        const handle = await open(pathOf(key));
        const { size } = await handle.stat();
        const stream = handle.createReadStream({ highWaterMark: 256 * 1024 });
        return { size, content: Readable.toWeb(stream) as ReadableStream<Uint8Array> };
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
        throw error;
      }
    },
  };
}
