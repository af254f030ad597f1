import type { Watcher } from '@/lib/core/delivery/watcher';
import { ensure, isDefinite, isHandbackError } from '@/lib/core/errors';

const BRIEF = [500, 1500, 4000];
/** Ten minutes in all, for a server that restarts or a train that is in a tunnel. */
const PATIENT = [...BRIEF, ...Array<number>(119).fill(5000)];

/** Ends early when `signal` aborts. */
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
 * Rides out a break in the connection, or behind the server. Only for calls that are safe to repeat. It gives up after
 * seconds, unless a watcher can show that it is waiting.
 */
export async function retrying<T>(
  attempt: () => Promise<T>,
  { signal, onStall }: Watcher = {},
): Promise<T> {
  for (const length of onStall ? PATIENT : BRIEF) {
    try {
      return await attempt();
    } catch (error) {
      if (
        !isHandbackError(
          error,
          'network',
          'upload-corrupted',
          'database-unavailable',
          'storage-unavailable',
        )
      )
        throw error;
      onStall?.();
      await pause(length, signal);
      ensure(!signal?.aborted, 'cancelled');
    }
  }
  return attempt();
}

/** For a deletion: that the thing is gone already is what was wanted. */
export async function unlessGone(deletion: Promise<unknown>): Promise<void> {
  await deletion.catch((error: unknown) => {
    if (
      !isHandbackError(error, 'case-unknown', 'case-deleted', 'delivery-unknown', 'vault-unknown')
    )
      throw error;
  });
}

/** For work on one case, which must not hold up the others. A lost connection is no fault of that case. */
export function unlessOffline(error: unknown): undefined {
  if (!isDefinite(error)) throw error;
  return undefined;
}
