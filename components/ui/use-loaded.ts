import { useCallback, useEffect, useRef, useState } from 'react';
import { isOutOfReach } from '@/lib/core/errors';
import { SECOND } from '@/lib/core/time';

export interface Loaded<T> {
  /** False until the first attempt has ended, one way or the other. */
  readonly settled: boolean;
  readonly value?: T;
  readonly error?: unknown;
  /** Loads again. The old value stays until the new one arrives, and also if loading fails. */
  readonly reload: () => void;
}

const RETRY = 10 * SECOND;

/**
 * Calls `load` when the component mounts, and again whenever `load` changes identity. It retries
 * automatically for as long as the server is unreachable.
 */
export function useLoaded<T>(load: () => Promise<T>): Loaded<T> {
  const [state, setState] = useState<{ from?: unknown; value?: T; error?: unknown }>({});
  const again = useRef<() => void>(undefined);

  useEffect(() => {
    let wanted = true;
    let queue: 'idle' | 'running' | 'again' = 'idle';
    const fail = (error: unknown): void =>
      setState((old) => {
        if (old.from !== load) return { from: load, error };
        // Keep the old error while an outage lasts. A new one would take the focus at every retry.
        return isOutOfReach(old.error) && isOutOfReach(error) ? old : { ...old, error };
      });
    const attempt = (): void => {
      // Queue a reload behind the running attempt. If each new attempt cancelled the last, none
      // would finish on a slow connection.
      const idle = queue === 'idle';
      queue = idle ? 'running' : 'again';
      if (!idle) return;
      void (async () => load())()
        .then(
          (value) => wanted && setState({ from: load, value }),
          (error: unknown) => wanted && fail(error),
        )
        .finally(() => {
          const more = queue === 'again';
          queue = 'idle';
          if (more && wanted) attempt();
        });
    };
    again.current = attempt;
    attempt();
    return () => {
      wanted = false;
    };
  }, [load]);

  const reload = useCallback(() => again.current?.(), []);
  const isCurrent = state.from === load;
  usePolling(reload, isCurrent && isOutOfReach(state.error) ? RETRY : undefined);
  return isCurrent
    ? { settled: true, value: state.value, error: state.error, reload }
    : { settled: false, reload };
}

/**
 * Calls `tick` at intervals while the tab is visible, and when it becomes visible again. Does
 * nothing if `interval` is undefined.
 */
export function usePolling(tick: () => void, interval: number | undefined): void {
  useEffect(() => {
    if (interval === undefined) return;
    const ifVisible = (): void => {
      if (!document.hidden) tick();
    };
    const timer = setInterval(ifVisible, interval);
    document.addEventListener('visibilitychange', ifVisible);
    return () => {
      clearInterval(timer);
      document.removeEventListener('visibilitychange', ifVisible);
    };
  }, [tick, interval]);
}
