import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { count, decodeJson, encodeJson } from '@/lib/core/schema';
import { after, type Clock, DAY } from '@/lib/core/time';
import type { Stopwatch } from '../system/clock-watch';
import { writeDurably } from '../system/durable-file';

export interface PracticeClock {
  readonly now: Clock;
  /** Skipping moves this too, since it is no fault of the clock. */
  readonly elapsed: Stopwatch;
  skip(days: number): Promise<void>;
}

const stored = z.object({ v: z.literal(1), daysAhead: count });

/** Nobody should wait a month to try out a complaint. The lead is stored, so that time never runs back. */
export function practiceClock(dataDir: string, real: Omit<PracticeClock, 'skip'>): PracticeClock {
  const file = join(dataDir, 'practice-clock.json');
  let daysAhead = existsSync(file)
    ? decodeJson(stored, readFileSync(file), 'internal').daysAhead
    : 0;
  return {
    now: () => after(real.now(), daysAhead * DAY),
    elapsed: () => real.elapsed() + daysAhead * DAY,
    async skip(days) {
      daysAhead += days;
      await writeDurably(file, [encodeJson({ v: 1, daysAhead })]);
    },
  };
}
