import { useCallback, useEffect, useRef, useState } from 'react';
import { isOutOfReach } from '@/lib/core/errors';
import { SECOND } from '@/lib/core/time';

export interface Loaded<T> {
  /** False until the first attempt has ended, one way or the other. */
  readonly settled: boolean;
  readonly value?: T;
  readonly error?: unknown;
  /** The old value stays until the new one is there, and also if that fails. */
  readonly reload: () => void;
}

const RETRY = 10 * SECOND;

/**
 * Work that showing a view starts. It starts again whenever `load` is another function, and it is
 * tried again by itself for as long as the server is out of reach.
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
        // A new error takes the focus, which an outage that only goes on must not do.
        return isOutOfReach(old.error) && isOutOfReach(error) ? old : { ...old, error };
      });
    const attempt = (): void => {
      // One at a time: if each new attempt cancelled the last, a slow connection would finish none.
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

/** Calls `tick` at intervals while the tab is in view, and when it comes back into view. With no interval, it rests. */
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
