import { randomUUID } from 'node:crypto';
import { mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

/**
 * Once this returns, the file is whole and survives a power cut. If `content` throws, nothing is
 * left. Only the instance's own user can read it.
 */
export async function writeDurably(
  path: string,
  content: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
): Promise<void> {
  const folder = dirname(path);
  const firstCreated = await mkdir(folder, { recursive: true, mode: 0o700 });
  const draft = `${path}.${randomUUID()}.partial`;
  try {
    await writeFile(draft, content, { mode: 0o600 });
    await flush(draft);
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
  // Windows cannot open a folder, and journals its entries anyway.
  if (process.platform === 'win32') return;
  await flush(folder);
  for (let made = folder; firstCreated && made.startsWith(firstCreated); made = dirname(made)) {
    await flush(dirname(made));
  }
}

export async function flush(path: string): Promise<void> {
  const handle = await open(path, process.platform === 'win32' ? 'r+' : 'r');
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}
