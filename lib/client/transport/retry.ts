import type { Watcher } from '@/lib/core/delivery/watcher';
import { ensure, isDefinite, isHandbackError } from '@/lib/core/errors';

/** The delays between attempts, in milliseconds. */
const BRIEF = [500, 1500, 4000];
/** These delays add up to ten minutes, enough for a server restart or a train in a tunnel. */
const PATIENT = [...BRIEF, ...Array<number>(119).fill(5000)];

/** Waits for the given time, or until `signal` aborts. */
export const pause = (milliseconds: number, signal?: AbortSignal): Promise<void> =>
  new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, signal?.aborted ? 0 : milliseconds);
    signal?.addEventListener('abort', end);
  });

/**
 * Whether a call is worth retrying. `unsupported` gets a few retries, because during a rolling
 * upgrade an older server answers with it, and the next attempt may reach a newer one.
 */
const isRetryable = (error: unknown, failures: number): boolean =>
  isHandbackError(
    error,
    'network',
    'upload-corrupted',
    'database-unavailable',
    'storage-unavailable',
  ) ||
  (isHandbackError(error, 'unsupported') && failures < BRIEF.length);

/**
 * Retries a call while the connection, the database or the storage is down. The call must be safe
 * to repeat. This gives up after a few seconds, or after ten minutes if the watcher has `onStall`
 * to show the user that it is waiting.
 */
export async function retrying<T>(
  attempt: () => Promise<T>,
  { signal, onStall }: Watcher = {},
): Promise<T> {
  for (const [failures, length] of (onStall ? PATIENT : BRIEF).entries()) {
    try {
      return await attempt();
    } catch (error) {
      if (!isRetryable(error, failures)) throw error;
      onStall?.();
      await pause(length, signal);
      ensure(!signal?.aborted, 'cancelled');
    }
  }
  return attempt();
}

/** Awaits a deletion, and treats "already gone" as success. */
export async function unlessGone(deletion: Promise<unknown>): Promise<void> {
  await deletion.catch((error: unknown) => {
    if (
      !isHandbackError(error, 'case-unknown', 'case-deleted', 'delivery-unknown', 'vault-unknown')
    )
      throw error;
  });
}

/**
 * Swallows a refusal or a failed check, so that one bad case does not hold up the others. It
 * rethrows anything else, such as a lost connection, which is not specific to that case.
 */
export function unlessOffline(error: unknown): undefined {
  if (!isDefinite(error)) throw error;
  return undefined;
}
