import { useRef, useState } from 'react';
import { isHandbackError } from '@/lib/core/errors';

export interface Action {
  readonly busy: boolean;
  readonly error: unknown;
  /** Does nothing while earlier work is running, so a double click does no harm. */
  readonly run: (work: () => unknown) => void;
}

/**
 * Runs the work that a button starts, and tracks whether it is busy or has failed. Cancellation is
 * not reported as an error.
 */
export function useAction(): Action {
  const [state, setState] = useState<{ busy: boolean; error?: unknown }>({ busy: false });
  const running = useRef(false);

  const run: Action['run'] = (work) => {
    if (running.current) return;
    running.current = true;
    setState({ busy: true });
    const finish = (error?: unknown): void => {
      running.current = false;
      setState({ busy: false, error: isHandbackError(error, 'cancelled') ? undefined : error });
    };
    new Promise((resolve) => resolve(work())).then(() => finish(), finish);
  };
  return { busy: state.busy, error: state.error, run };
}
