/** Whoever waits for long work. */
export interface Watcher {
  readonly signal?: AbortSignal;
  readonly onProgress?: (doneBytes: number, totalBytes: number) => void;
  /** The connection is lost, and the work will try again by itself. Progress says that it is back. */
  readonly onStall?: () => void;
}

/** Runs work with a watcher whose signal also aborts at the end, so that nothing started by it runs on. */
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
