import { ensure, HandbackError, isHandbackError } from '@/lib/core/errors';
import { type Chunks, inBlocks, streamOf } from '@/lib/core/streams';
import { download, OPAQUE } from './download';

/** Where a saved file is to be looked for. */
export type SavedTo = 'downloads' | 'chosen';

/** Up to here, a file goes to the downloads with no question. */
const SMALL_BYTES = 50_000_000;
/** Each write is a trip to another process. */
const WRITE_BYTES = 4 * 1024 * 1024;

/**
 * The file gets its name only once `chunks` has ended well. Call this straight from a press, since
 * the browser opens its dialog only then.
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

/** Nothing, where the browser has no such dialog or a policy forbids it. */
async function askWhere(suggestedName: string): Promise<FileSystemFileHandle | undefined> {
  if (!('showSaveFilePicker' in window)) return undefined;
  return showSaveFilePicker({ suggestedName }).catch((error: unknown) => {
    ensure(!isNamed(error, 'AbortError'), 'cancelled');
    return undefined;
  });
}

/** The browser writes to a file of its own beside the target, and swaps it in at `close`. */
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
    const cause = isNamed(error, 'AbortError') ? await refusalOfRoom(handle, size) : undefined;
    // The dialog has made an empty file.
    await (handle as { remove?(): Promise<void> }).remove?.().catch(() => undefined);
    throw cause ?? error;
  }
}

/** Chromium can report that a write broke off before it knows why. Asking for the room tells. */
async function refusalOfRoom(handle: FileSystemFileHandle, size: number): Promise<unknown> {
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
 * Firefox and Chromium move a response's blob to a temporary file of their own as it grows, and
 * remove that with the blob. So this needs no service worker, and leaves nothing in site storage.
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
      // Browsers differ in what they make of a stream that fails, so it just ends.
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
