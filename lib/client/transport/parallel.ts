/** Stops taking items at the first failure, and reports it once nothing is in flight any more. */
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
