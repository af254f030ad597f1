import { after, DAY, HOUR, MINUTE, SECOND } from '@/lib/core/time';
import { sweep } from '../cases/retention';
import type { Context } from '../context';
import { refreshDirectory } from '../directory/refresh';
import type { JobRow } from '../store/store';
import { purge, tidy } from './blobs';
import { backoff, type JobHandler, type JobKind, payloadOf } from './job';
import { sendMail } from './send-mail';
import { stampWaiting, token, upgrade } from './stamp';

const HANDLERS: { [Kind in JobKind]: JobHandler<Kind> } = {
  mail: sendMail,
  upgrade,
  token,
  purge,
  tidy,
};

export const JOB_KINDS = Object.keys(HANDLERS) as JobKind[];

/**
 * The longest delay for each kind of job. A job that is due later than this was scheduled while the
 * clock was ahead, and `advanceStrandedJobs` makes it due now.
 */
const LONGEST_WAIT: Record<JobKind, number> = {
  mail: HOUR,
  upgrade: 7 * DAY,
  token: HOUR,
  purge: HOUR,
  tidy: HOUR,
};

async function advanceStrandedJobs({ store, now }: Context): Promise<number> {
  for (const kind of JOB_KINDS) {
    const latest = after(now(), LONGEST_WAIT[kind] + MINUTE);
    await store.apply({ do: 'advance-jobs', kind, latest, now: now() });
  }
  return HOUR;
}

/**
 * Recurring work that has no database row, and that every server process runs. Each chore returns
 * the milliseconds until its next run, or undefined if it had nothing to do, in which case it runs
 * again at the next poll.
 */
const CHORES: Record<
  string,
  (context: Context, stopping: AbortSignal) => Promise<number | undefined>
> = {
  sweep,
  stranded: advanceStrandedJobs,
  stamps: stampWaiting,
  directory: refreshDirectory,
};

/** A running job renews its lease. After a crash, the job can be claimed again within this time. */
const LEASE = 15 * SECOND;
const POLL = 250;
/**
 * How many jobs of each kind run at once. It is per kind so that hung calendars never delay mail.
 */
const PARALLEL = 4;

export class JobRunner {
  /** The work in progress, each mapped to its job kind or chore name. */
  private readonly running = new Map<Promise<void>, string>();
  /** When each chore is next due, in stopwatch time, which a wrong system clock cannot affect. */
  private readonly due = new Map<string, number>();
  private readonly stopping = new AbortController();
  private timer?: NodeJS.Timeout;
  private polling = Promise.resolve();
  private failing = false;
  private done = 0;

  constructor(private readonly context: Context) {}

  start(): void {
    const { log } = this.context;
    const look = async (): Promise<void> => {
      try {
        await this.poll();
        if (this.failing) log.info({}, 'Jobs are running again');
        this.failing = false;
      } catch (error) {
        if (!this.failing) log.error({ error }, 'Looking for jobs failed');
        this.failing = true;
      }
      this.timer?.refresh();
    };
    this.timer = setTimeout(() => {
      this.polling = look();
    }, POLL);
  }

  /** Takes no more jobs, and waits for those that are running. */
  async stop(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.stopping.abort();
    await this.polling;
    await Promise.all(this.running.keys());
  }

  /** Runs all jobs and chores that are due, including any that they create, until none is left. */
  async drain(): Promise<void> {
    for (let before = -1; before !== this.done;) {
      before = this.done;
      await this.poll();
      await Promise.all(this.running.keys());
    }
  }

  private async poll(): Promise<void> {
    const { clock, log } = this.context;
    if (clock.wasSet()) this.due.clear();
    const busy = (name: string): number =>
      [...this.running.values()].filter((one) => one === name).length;

    for (const kind of JOB_KINDS)
      for (let free = PARALLEL - busy(kind); free > 0; free--) {
        const job = await this.claim(kind);
        if (!job) break;
        this.track(kind, this.work(kind, job));
      }

    for (const [name, chore] of Object.entries(CHORES)) {
      if (busy(name) > 0 || clock.elapsed() < (this.due.get(name) ?? -Infinity)) continue;
      const waiting = chore(this.context, this.stopping.signal).catch((error: unknown) => {
        log.error({ job: name, error }, 'A job failed and will be tried again');
        return MINUTE;
      });
      const rest = (wait?: number): void => {
        if (wait === undefined) return;
        this.due.set(name, clock.elapsed() + wait);
        this.done++;
      };
      this.track(name, waiting.then(rest));
    }
  }

  private track(name: string, work: Promise<void>): void {
    const tracked: Promise<void> = work
      .catch((error: unknown) =>
        this.context.log.error({ job: name, error }, 'A job could not be settled'),
      )
      .finally(() => this.running.delete(tracked));
    this.running.set(tracked, name);
  }

  private async claim(kind: JobKind): Promise<JobRow | undefined> {
    const { store, now } = this.context;
    return this.stopping.signal.aborted
      ? undefined
      : store.claimJob(kind, now(), after(now(), LEASE));
  }

  /** Runs `first` and then further jobs of its kind, so a long queue need not wait for polls. */
  private async work(kind: JobKind, first: JobRow): Promise<void> {
    for (let job: JobRow | undefined = first; job; job = await this.claim(kind)) {
      await this.run(kind, job);
      this.done++;
    }
  }

  private async run(kind: JobKind, job: JobRow): Promise<void> {
    const { store, now, log } = this.context;
    const deferBy = (delay: number): Promise<boolean> =>
      store.apply({ do: 'defer-job', id: job.id, runAt: after(now(), delay) });
    let renewal = Promise.resolve(true);
    const heartbeat = setInterval(() => {
      renewal = deferBy(LEASE).catch(() => false);
    }, LEASE / 3);

    const delay = await handle(this.context, kind, job).catch((error: unknown) => {
      log.error(
        { job: kind, attempt: job.attempts, error },
        'A job failed and will be tried again',
      );
      return backoff(job, 10 * SECOND, HOUR);
    });
    clearInterval(heartbeat);
    await renewal;
    if (delay !== undefined) {
      await deferBy(Math.min(delay, LONGEST_WAIT[kind]));
      return;
    }
    await store.apply({ do: 'finish-job', id: job.id });
    // Scrub the deleted row: it was the last place with a name that the instance's key can decrypt.
    if (kind === 'mail') await store.scrub();
  }
}

async function handle<Kind extends JobKind>(
  context: Context,
  kind: Kind,
  job: JobRow,
): ReturnType<JobHandler<Kind>> {
  return HANDLERS[kind](context, await payloadOf(context, kind, job), job);
}
