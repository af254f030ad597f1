import { mkdir, open, readdir, rm, statfs } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { writeDurably } from '../system/durable-file';
import { outage } from '../system/outage';
import { type Blobs, checkedKey, type StoredBlob } from './blobs';

const failed = outage('storage-unavailable');

const absent = (error: unknown): undefined =>
  (error as NodeJS.ErrnoException).code === 'ENOENT' ? undefined : failed(error);

export function diskBlobs(root: string): Blobs {
  const pathOf = (key: string): string => join(root, checkedKey(key));

  async function* list(folder?: string): AsyncGenerator<string> {
    const path = folder ? pathOf(folder) : root;
    for (const entry of (await readdir(path, { withFileTypes: true }).catch(absent)) ?? []) {
      const key = folder ? `${folder}/${entry.name}` : entry.name;
      if (!entry.isDirectory()) yield key;
      // The pattern skips `lost+found`, which exists if the folder is a disk's mount point.
      else if (/^[a-z0-9-]+$/.test(entry.name)) yield* list(key);
    }
  }

  async function read(path: string): Promise<StoredBlob> {
    const handle = await open(path);
    const { size } = await handle.stat();
    const stream = handle.createReadStream({ highWaterMark: 256 * 1024 });
    return { size, content: Readable.toWeb(stream) as ReadableStream<Uint8Array> };
  }

  return {
    put: (key, content) => writeDurably(pathOf(key), content).catch(failed),
    get: (key) => read(pathOf(key)).catch(absent),
    list,
    remove: (key) => rm(pathOf(key), { recursive: true, force: true, maxRetries: 3 }).catch(failed),
    async room() {
      await mkdir(root, { recursive: true, mode: 0o700 }).catch(failed);
      // Some file systems do not report their free space.
      const {
        bavail = 0,
        bsize = 0,
        blocks = 0,
      } = (await statfs(root).catch(() => undefined)) ?? {};
      return blocks > 0 ? bavail * bsize : Infinity;
    },
  };
}
