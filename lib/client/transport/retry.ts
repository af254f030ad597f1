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

/** During a rolling upgrade, an older server answers `unsupported`, and the next attempt may reach a newer one. */
const mayPass = (error: unknown, failures: number): boolean =>
  isHandbackError(
    error,
    'network',
    'upload-corrupted',
    'database-unavailable',
    'storage-unavailable',
  ) ||
  (isHandbackError(error, 'unsupported') && failures < BRIEF.length);

/**
 * Repeats a call while the connection, the database or the storage is down. The call must be safe to
 * repeat. This gives up after seconds, unless a watcher can show the user that it is waiting.
 */
export async function retrying<T>(
  attempt: () => Promise<T>,
  { signal, onStall }: Watcher = {},
): Promise<T> {
  for (const [failures, length] of (onStall ? PATIENT : BRIEF).entries()) {
    try {
      return await attempt();
    } catch (error) {
      if (!mayPass(error, failures)) throw error;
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
