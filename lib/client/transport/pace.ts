import type { Watcher } from '@/lib/core/delivery/watcher';
import { SECOND } from '@/lib/core/time';

export interface Pace {
  readonly done: number;
  readonly total: number;
  /** The speed in bytes per second. It is undefined until there has been some progress. */
  readonly speed?: number;
  readonly secondsLeft?: number;
  readonly stalled?: boolean;
}

/** Updates are throttled, because reading many small files can report progress a million times. */
const SHOWN_EVERY = SECOND / 5;

/**
 * Returns a watcher that turns progress into a speed and the time left, and passes them to `show`.
 * The speed leaves out bytes from an earlier attempt, and time spent stalled.
 */
export function paceMeter(show: (pace: Pace) => void, now = () => performance.now()): Watcher {
  let latest: Pace = { done: 0, total: 0 };
  let start: { time: number; done: number } | undefined;
  let shownAt = -Infinity;
  return {
    onProgress(done, total) {
      const time = now();
      if (!start || latest.stalled || done < latest.done) start = { time, done };
      const due = latest.stalled || done === total || time - shownAt >= SHOWN_EVERY;
      const speed = ((done - start.done) * SECOND) / Math.max(time - start.time, 1) || undefined;
      latest = { done, total, speed, secondsLeft: speed && Math.ceil((total - done) / speed) };
      if (!due) return;
      shownAt = time;
      show(latest);
    },
    onStall() {
      if (latest.stalled) return;
      latest = { done: latest.done, total: latest.total, stalled: true };
      show(latest);
    },
  };
}
