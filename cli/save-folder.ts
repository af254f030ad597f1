import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Watcher } from '@/lib/client/upload';
import { totalBytes } from '@/lib/core/delivery/manifest';
import { safePaths } from '@/lib/core/delivery/safe-paths';
import type { OpenDelivery } from '@/lib/core/delivery/unpack';
import { ensure, HandbackError, isHandbackError } from '@/lib/core/errors';

const UNFINISHED = '.unfinished-';

/** The folder appears only once all of it is decrypted and checked. A failure leaves no plaintext. */
export async function saveFolder(
  { manifest: { files, delivery }, reader }: OpenDelivery,
  folder: string,
  { signal, onProgress }: Watcher,
): Promise<void> {
  const parent = dirname(folder);
  const prefix = `${UNFINISHED}${delivery}-`;
  let draft: string | undefined;
  try {
    fs.mkdirSync(parent, { recursive: true, mode: 0o700 });
    removeAbandoned(parent, prefix);
    draft = fs.mkdtempSync(join(parent, `${prefix}${process.pid}-`));

    const [paths, total] = [safePaths(files.map(({ path }) => path)), totalBytes(files)];
    const source = reader(signal, 'whole');
    const made = new Set<string>();
    let done = 0;
    for (const [i, file] of files.entries()) {
      const path = join(draft, paths[i] ?? '');
      if (!made.has(dirname(path))) fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      made.add(dirname(path));
      const descriptor = fs.openSync(path, 'wx', 0o600);
      try {
        for await (const piece of source.read(file)) {
          ensure(!signal?.aborted, 'cancelled');
          fs.writeFileSync(descriptor, piece);
          onProgress?.((done += piece.length), total);
        }
      } finally {
        fs.closeSync(descriptor);
      }
    }
    fs.renameSync(draft, folder);
  } catch (cause) {
    if (draft) fs.rmSync(draft, { recursive: true, force: true });
    const reason = (cause as NodeJS.ErrnoException).code ?? 'unknown';
    if (isHandbackError(cause)) throw cause;
    throw new HandbackError(
      /^(ENOSPC|EDQUOT)$/.test(reason) ? 'disk-full' : 'folder-unwritable',
      { reason },
      { cause },
    );
  }
}

/** What a killed run left. A run that is still going keeps its draft, or its folder would lack files. */
function removeAbandoned(parent: string, prefix: string): void {
  for (const name of fs.readdirSync(parent).filter((entry) => entry.startsWith(prefix))) {
    const pid = Number.parseInt(name.slice(prefix.length));
    if (pid === process.pid || !isRunning(pid))
      fs.rmSync(join(parent, name), { recursive: true, force: true });
  }
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 is not sent: it only asks.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
