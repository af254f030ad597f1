import { useCallback, useEffect, useRef, useState } from 'react';

export interface Loaded<T> {
  /** False until the first attempt has ended, one way or the other. */
  readonly settled: boolean;
  readonly value?: T;
  readonly error?: unknown;
  /** The old value stays until the new one is there, and also if that fails. */
  readonly reload: () => void;
}

/** Work that showing a view starts. It starts again whenever `load` is another function. */
export function useLoaded<T>(load: () => Promise<T>): Loaded<T> {
  const [state, setState] = useState<{ from?: unknown; value?: T; error?: unknown }>({});
  const again = useRef<() => void>(undefined);

  useEffect(() => {
    let wanted = true;
    let queue: 'idle' | 'running' | 'again' = 'idle';
    const attempt = (): void => {
      // One at a time: if each new attempt cancelled the last, a slow connection would finish none.
      const idle = queue === 'idle';
      queue = idle ? 'running' : 'again';
      if (!idle) return;
      void (async () => load())()
        .then(
          (value) => wanted && setState({ from: load, value }),
          (error: unknown) =>
            wanted && setState((old) => ({ ...(old.from === load && old), from: load, error })),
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
  return state.from === load
    ? { settled: true, value: state.value, error: state.error, reload }
    : { settled: false, reload };
}

/** Calls `tick` at intervals while the tab is in view, and when it comes back into view. */
export function usePolling(tick: () => void, interval: number): void {
  useEffect(() => {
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
