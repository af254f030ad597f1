import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { count, decodeJson, encodeJson } from '@/lib/core/schema';
import { after, type Clock, DAY } from '@/lib/core/time';
import type { Stopwatch } from '../system/clock-watch';
import { writeDurably } from '../system/durable-file';

export interface PracticeClock {
  readonly now: Clock;
  /** Skipping days advances the stopwatch too, so that `ClockWatch` does not see a clock fault. */
  readonly elapsed: Stopwatch;
  skip(days: number): Promise<void>;
}

const stored = z.object({ v: z.literal(1), daysAhead: count });

/**
 * A clock that can skip ahead, so that trying out a complaint does not take a month. The number of
 * skipped days is stored, so that time does not run backwards after a restart.
 */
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
