import { after, type Clock, DAY, MINUTE } from '@/lib/core/time';
import type { ClockRow, Store } from '../store/store';
import type { Log } from './log';

/** A monotonic clock, in milliseconds from any fixed start. Setting the time does not affect it. */
export type Stopwatch = () => number;

/** A clock that differs from the expected time by more than this has leapt. */
const LEAP = DAY;

/** After a leap, the clock is trusted again once it has run for this long without another leap. */
export const PROBATION = 7 * DAY;

const isNear = (a: number, b: number, within: number): boolean => Math.abs(a - b) <= within;

/** Returns the clock row that marks `now` as trusted, and clears any recorded leap. */
export const trusting = (now: Date): ClockRow => ({
  trustedAt: now,
  leaptAt: null,
  leapSeenAt: null,
});

/**
 * Whether `now` is within a day of the last trusted reading in the database, or there is no such
 * reading. It does not consult the stopwatch.
 */
export const followsOn = (row: ClockRow | undefined, now: Date): boolean =>
  !row || isNear(now.getTime(), row.trustedAt.getTime(), LEAP);

/**
 * Notices when the system's clock leaps, so that nothing is deleted because of a wrong date. While
 * the process runs, the clock is compared with a stopwatch. After a start, it is compared with the
 * last reading in the database, so a long downtime counts as a leap too.
 *
 * An offset is the clock's reading minus the stopwatch's. It stays constant while the clock runs
 * evenly.
 */
export class ClockWatch {
  private trustedOffset?: number;
  private checkedOffset?: number;
  private polledOffset?: number;
  private doubting = false;

  constructor(
    private readonly store: Store,
    private readonly now: Clock,
    readonly elapsed: Stopwatch,
    private readonly log: Log,
  ) {}

  /** Checks the clock and stores the result. Returns the time, or undefined if it has leapt. */
  async trustedNow(): Promise<Date | undefined> {
    const stored = await this.store.clock();
    const [now, elapsed] = [this.now(), this.elapsed()];
    const offset = now.getTime() - elapsed;
    this.trustedOffset ??= (stored?.trustedAt ?? now).getTime() - elapsed;

    const row = this.nextRow(stored, now, offset);
    await this.store.apply({ do: 'put-clock', row });
    const trusted = row.leaptAt === null;
    this.checkedOffset = offset;
    if (trusted) this.trustedOffset = offset;
    this.announce(!trusted);
    return trusted ? now : undefined;
  }

  /**
   * Whether the clock was adjusted by more than a minute since the previous call. It does not read
   * the database.
   */
  wasSet(): boolean {
    const [before, offset] = [this.polledOffset, this.now().getTime() - this.elapsed()];
    this.polledOffset = offset;
    return before !== undefined && !isNear(offset, before, MINUTE);
  }

  /**
   * Returns an expiry date that is `days` from now. If the clock has leapt backwards, it counts
   * from the trusted time instead, so that nothing expires early once the clock is corrected.
   */
  inDays(days: number): Date {
    const now = this.now();
    const trusted = new Date(Math.round((this.trustedOffset ?? 0) + this.elapsed()));
    const isBehind = this.trustedOffset !== undefined && trusted > after(now, LEAP);
    return after(isBehind ? trusted : now, days * DAY);
  }

  private nextRow(stored: ClockRow | undefined, now: Date, offset: number): ClockRow {
    const keptTo = (earlier?: number): boolean =>
      earlier !== undefined && isNear(offset, earlier, LEAP);
    if (!stored || followsOn(stored, now) || keptTo(this.trustedOffset)) return trusting(now);

    const { trustedAt, leaptAt, leapSeenAt } = stored;
    const isSameLeap =
      leaptAt &&
      leapSeenAt &&
      (keptTo(this.checkedOffset) || isNear(now.getTime(), leapSeenAt.getTime(), LEAP));
    if (isSameLeap && now >= after(leaptAt, PROBATION)) return trusting(now);
    return { trustedAt, leaptAt: isSameLeap ? leaptAt : now, leapSeenAt: now };
  }

  private announce(doubting: boolean): void {
    if (doubting === this.doubting) return;
    this.doubting = doubting;
    if (doubting)
      this.log.error(
        {},
        'The clock has leapt by more than a day, so deleting is paused. Put the clock right or, if it is right, run: handback clock confirm',
      );
    else this.log.info({}, 'The clock is trusted again, and deleting goes on');
  }
}
