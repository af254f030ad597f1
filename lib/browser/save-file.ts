import { ensure, HandbackError, isHandbackError } from '@/lib/core/errors';
import { type Chunks, inBlocks, streamOf } from '@/lib/core/streams';
import { download, OPAQUE } from './download';

/** Where the person will find a saved file: in their downloads, or in the place that they chose. */
export type SavedTo = 'downloads' | 'chosen';

/** A file up to this size goes straight to the downloads, without a dialog. */
const SMALL_BYTES = 50_000_000;
/** Writes are batched to this size, since each is a round trip to another process. */
const WRITE_BYTES = 4 * 1024 * 1024;

/**
 * Saves `chunks` as a file, whose content appears under `name` only once they have ended without an
 * error. Call this directly from a click handler: the browser opens its dialog only then.
 */
export async function saveFile(name: string, size: number, chunks: Chunks): Promise<SavedTo> {
  try {
    const handle = size > SMALL_BYTES ? await askWhere(name) : undefined;
    if (!handle) download(name, await collected(inBlocks(chunks, WRITE_BYTES)));
    else await writeOrRemove(handle, size, inBlocks(chunks, WRITE_BYTES));
    return handle ? 'chosen' : 'downloads';
  } catch (cause) {
    throw saveFailure(cause);
  }
}

/**
 * Shows the save dialog. Returns undefined if the browser has none or a policy forbids it, and
 * throws `cancelled` if the person closes it.
 */
async function askWhere(suggestedName: string): Promise<FileSystemFileHandle | undefined> {
  if (!('showSaveFilePicker' in window)) return undefined;
  return showSaveFilePicker({ suggestedName }).catch((error: unknown) => {
    ensure(!isNamed(error, 'AbortError'), 'cancelled');
    return undefined;
  });
}

/**
 * Writes `chunks` to a file. The browser writes to a temporary file beside the target, and swaps it
 * in when the stream closes.
 */
export async function writeTo(handle: FileSystemFileHandle, chunks: Chunks): Promise<void> {
  await streamOf(chunks).pipeTo(await handle.createWritable());
}

async function writeOrRemove(
  handle: FileSystemFileHandle,
  size: number,
  chunks: Chunks,
): Promise<void> {
  try {
    await writeTo(handle, chunks);
  } catch (error) {
    const cause = isNamed(error, 'AbortError') ? await allocationError(handle, size) : undefined;
    // Remove the empty file that the dialog created.
    await (handle as { remove?(): Promise<void> }).remove?.().catch(() => undefined);
    throw cause ?? error;
  }
}

/**
 * Tries to allocate `size` bytes, and returns the error if that fails. Chromium can report an
 * aborted write before it knows the cause, and this probe shows whether the disk is full.
 */
async function allocationError(handle: FileSystemFileHandle, size: number): Promise<unknown> {
  try {
    const probe = await handle.createWritable();
    await probe.truncate(size);
    await probe.abort();
    return undefined;
  } catch (error) {
    return error;
  }
}

/**
 * Collects `chunks` into a blob by way of a `Response`. Firefox and Chromium move such a blob to a
 * temporary file as it grows, and delete that file with the blob. So this needs no service worker,
 * and leaves nothing in site storage.
 */
async function collected(chunks: Chunks): Promise<Blob> {
  let length = 0;
  const failures: unknown[] = [];
  async function* counted(): Chunks {
    try {
      for await (const chunk of chunks) {
        length += chunk.length;
        yield chunk;
      }
    } catch (error) {
      // Browsers differ in how they treat a failing stream, so end it normally and throw below.
      failures.push(error);
    }
  }
  const blob = await new Response(streamOf(counted()), {
    headers: { 'Content-Type': OPAQUE },
  }).blob();
  if (failures.length > 0) throw failures[0];
  ensure(blob.size === length, 'save-failed');
  return blob;
}

export const isNamed = (error: unknown, name: string): boolean =>
  error instanceof Error && error.name === name;

export const saveFailure = (cause: unknown): HandbackError =>
  isHandbackError(cause)
    ? cause
    : new HandbackError(
        isNamed(cause, 'QuotaExceededError') ? 'disk-full' : 'save-failed',
        {},
        { cause },
      );
