import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';

// On Windows, O_DSYNC is undefined, which counts as zero in a bitwise OR.
const { O_CREAT, O_DSYNC, O_EXCL, O_WRONLY } = constants;

/**
 * Writes a file atomically. Once this returns, the file is complete and survives a power cut. If
 * `content` throws, no partial file is left. Only the process's own user can read the file.
 */
export async function writeDurably(
  path: string,
  content: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
): Promise<void> {
  const folder = dirname(path);
  const firstCreated = await mkdir(folder, { recursive: true, mode: 0o700 });
  const draft = `${path}.${randomUUID()}.partial`;
  try {
    await writeFlushed(draft, content);
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
  // Windows cannot open a folder, and journals its entries anyway.
  if (process.platform === 'win32') return;
  await flush(folder);
  for (let made = folder; firstCreated && made.startsWith(firstCreated); made = dirname(made)) {
    await flush(dirname(made));
  }
}

async function writeFlushed(
  path: string,
  content: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
): Promise<void> {
  // Open the file before streaming. A stream that opened it later could create it after the caller
  // has already cleaned up a failure.
  const handle = await open(path, O_WRONLY | O_CREAT | O_EXCL | O_DSYNC, 0o600);
  // With O_DSYNC, each write waits for the disk while the next one's data is buffered. That leaves
  // little for the final flush to do.
  await pipeline(
    content,
    handle.createWriteStream({ highWaterMark: 4 * 1024 * 1024, flush: true }),
  );
}

export async function flush(path: string): Promise<void> {
  const handle = await open(path, process.platform === 'win32' ? 'r+' : 'r');
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}
