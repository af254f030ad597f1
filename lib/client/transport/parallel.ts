/**
 * Runs `work` on the items, up to `lanes` at a time. After the first failure it starts no more, and
 * throws that failure once the running ones have finished.
 */
export async function inParallel<T>(
  items: readonly T[],
  lanes: number,
  work: (item: T, failed: () => boolean) => Promise<void>,
): Promise<void> {
  const queue = items.values();
  const failures: unknown[] = [];
  const failed = (): boolean => failures.length > 0;
  const lane = async (): Promise<void> => {
    for (const item of queue) {
      if (failed()) return;
      await work(item, failed).catch((error: unknown) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: lanes }, lane));
  if (failed()) throw failures[0];
}
