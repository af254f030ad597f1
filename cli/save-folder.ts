import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { inParallel } from '@/lib/client/transport/parallel';
import { localCipher } from '@/lib/core/delivery/cipher';
import { withDataPackage } from '@/lib/core/delivery/data-package';
import { totalBytes } from '@/lib/core/delivery/manifest';
import type { StoredDelivery } from '@/lib/core/delivery/stored';
import { type Content, contentsOf, unpack } from '@/lib/core/delivery/unpack';
import { within } from '@/lib/core/delivery/watcher';
import { HandbackError, isHandbackError } from '@/lib/core/errors';
import { flush } from '@/lib/server/system/durable-file';
import { progressLine } from './terminal';

const UNFINISHED = /^\.unfinished-(\d+)-\w{6}(-gone)?$/;
const PRIVATE = { mode: 0o700 };

/** Fetches, decrypts and saves a delivery, and adds a `datapackage.json` with the given title. */
export const saveDelivery = (
  stored: StoredDelivery,
  title: string,
  root: string,
  folder: string,
  signal: AbortSignal,
): Promise<{ files: number; bytes: number }> =>
  within({ ...progressLine(), signal }, async (watcher) => {
    const open = await unpack(stored, localCipher, watcher);
    await saveFolder(withDataPackage(contentsOf(open, watcher), title), root, folder);
    return { files: open.files.length, bytes: totalBytes(open.files) };
  });

/**
 * Saves `contents` as `folder`, which must lie below `root`. The files go to a draft folder, which
 * is renamed only once all of them are decrypted, checked and flushed. A failure leaves no
 * plaintext.
 */
export async function saveFolder(
  contents: Iterable<Content>,
  root: string,
  folder: string,
): Promise<void> {
  let draft: string | undefined;
  try {
    draft = fs.mkdtempSync(join(root, `.unfinished-${process.pid}-`));
    // Flush first: later runs skip this folder, so a power cut must not leave truncated files in
    // it.
    await inParallel(await writeFiles(contents, draft), 8, (path) => flush(path));
    fs.mkdirSync(dirname(folder), { ...PRIVATE, recursive: true });
    fs.renameSync(draft, folder);
  } catch (cause) {
    if (draft) fs.rmSync(draft, { recursive: true, force: true });
    if (isHandbackError(cause)) throw cause;
    const reason = (cause as NodeJS.ErrnoException).code ?? 'unknown';
    const code = /^(ENOSPC|EDQUOT)$/.test(reason) ? 'disk-full' : 'folder-unwritable';
    throw new HandbackError(code, { reason }, { cause });
  }
}

/** Writes the files into `draft`, and returns the paths of the files and folders to flush. */
async function writeFiles(contents: Iterable<Content>, draft: string): Promise<string[]> {
  const folders = new Set([draft]);
  // Create folders one level at a time, without `recursive`. If another run has removed the draft,
  // this then fails instead of recreating it.
  const makeFolder = (path: string): void => {
    if (folders.has(path)) return;
    makeFolder(dirname(path));
    fs.mkdirSync(path, PRIVATE);
    folders.add(path);
  };
  const paths: string[] = [];
  for (const content of contents) {
    const path = join(draft, content.path);
    paths.push(path);
    makeFolder(dirname(path));
    const descriptor = fs.openSync(path, 'wx', 0o600);
    try {
      for await (const chunk of content.chunks) fs.writeFileSync(descriptor, chunk);
    } finally {
      fs.closeSync(descriptor);
    }
  }
  // Windows cannot open a folder in order to flush it.
  return process.platform === 'win32' ? paths : [...paths, ...folders];
}

/** Removes the draft folders that killed runs left in `root`. */
export function removeAbandoned(root: string): void {
  for (const name of fs.readdirSync(root)) {
    const [, pid, gone] = UNFINISHED.exec(name) ?? [];
    if (!pid || (!gone && Number(pid) !== process.pid && isRunning(Number(pid)))) continue;
    // Rename before deleting. The draft may belong to a live run on another machine, which must
    // lose all of it and fail, and not finish with some files missing.
    const path = join(root, gone ? name : `${name}-gone`);
    fs.renameSync(join(root, name), path);
    fs.rmSync(path, { recursive: true, force: true });
  }
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 does nothing to the process. It only tests whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
