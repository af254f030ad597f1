/** Lets a caller follow the progress of long work, and cancel it. */
export interface Watcher {
  readonly signal?: AbortSignal;
  readonly onProgress?: (doneBytes: number, totalBytes: number) => void;
  /**
   * Called when the connection is lost and the work is going to retry by itself. The next
   * `onProgress` means that the connection is back.
   */
  readonly onStall?: () => void;
}

/**
 * Runs `work` with a copy of `watcher` whose signal also aborts when `work` ends, so that nothing
 * that it started keeps running.
 */
export async function within<T>(
  watcher: Watcher,
  work: (inner: Watcher) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const stop = (): void => controller.abort();
  if (watcher.signal?.aborted) stop();
  watcher.signal?.addEventListener('abort', stop);
  try {
    return await work({ ...watcher, signal: controller.signal });
  } finally {
    watcher.signal?.removeEventListener('abort', stop);
    stop();
  }
}
