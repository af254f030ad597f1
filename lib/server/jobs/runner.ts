import { after, HOUR, SECOND } from '@/lib/core/time';
import { sweep } from '../cases/retention';
import type { Context } from '../context';
import { refreshDirectory } from '../directory/refresh';
import type { JobRow } from '../store/store';
import { backoff, type JobHandler, type JobKind, payloadOf } from './job';
import { sendMail } from './send-mail';
import { stamp, token } from './stamp';

const HANDLERS: { [Kind in JobKind]: JobHandler<Kind> } = {
  mail: sendMail,
  stamp,
  token,
  purge: async ({ blobs }, { key }) => {
    await blobs.remove(key);
    return undefined;
  },
};

const KINDS = Object.keys(HANDLERS) as JobKind[];

/** A running job renews its lease. After a crash, the job is free again within this time. */
const LEASE = 15 * SECOND;
const POLL = 250;
/** Counted for each kind, so that hanging calendars never hold up the mail. */
const PARALLEL = 4;

export class JobRunner {
  private readonly running = new Map<Promise<void>, JobKind | 'refresh'>();
  private readonly stopping = new AbortController();
  private timer?: NodeJS.Timeout;
  private polling = Promise.resolve();
  private nextSweep = 0;
  private nextRefresh = 0;

  constructor(private readonly context: Context) {}

  start(): void {
    this.timer = setTimeout(() => {
      this.polling = this.poll()
        .catch((error: unknown) => {
          this.context.log.error({ error }, 'Looking for jobs failed');
        })
        .then(() => {
          this.timer?.refresh();
        });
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

  /** Runs all that is due now, and whatever that makes due. */
  async drain(): Promise<void> {
    await this.poll();
    while (this.running.size > 0) {
      await Promise.all(this.running.keys());
      await this.poll();
    }
  }

  private async poll(): Promise<void> {
    const { store, now } = this.context;
    if (now().getTime() >= this.nextSweep) {
      this.nextSweep = now().getTime() + HOUR;
      if (await sweep(this.context)) this.nextSweep = 0;
    }
    if (now().getTime() >= this.nextRefresh) {
      this.nextRefresh = Infinity;
      const refresh: Promise<void> = refreshDirectory(this.context, this.stopping.signal).then(
        (wait) => {
          this.nextRefresh = now().getTime() + wait;
          this.running.delete(refresh);
        },
      );
      this.running.set(refresh, 'refresh');
    }
    for (const kind of KINDS) {
      const busy = [...this.running.values()].filter((other) => other === kind).length;
      for (let free = PARALLEL - busy; free > 0; free--) {
        const job = await store.claimJob(kind, now(), after(now(), LEASE));
        if (!job) break;
        const run: Promise<void> = this.run(kind, job)
          .catch((error: unknown) => {
            this.context.log.error({ job: kind, error }, 'A job could not be settled');
          })
          .finally(() => this.running.delete(run));
        this.running.set(run, kind);
      }
    }
  }

  private async run(kind: JobKind, job: JobRow): Promise<void> {
    const { store, now, log } = this.context;
    const deferBy = (delay: number): Promise<boolean> =>
      store.apply({ do: 'defer-job', id: job.id, runAt: after(now(), delay) });
    const heartbeat = setInterval(() => void deferBy(LEASE).catch(() => false), LEASE / 3);

    const delay = await handle(this.context, kind, job).catch((error: unknown) => {
      log.error(
        { job: kind, attempt: job.attempts, error },
        'A job failed and will be tried again',
      );
      return backoff(job, 10 * SECOND, HOUR);
    });
    clearInterval(heartbeat);
    if (delay !== undefined) {
      await deferBy(delay);
      return;
    }
    await store.apply({ do: 'finish-job', id: job.id });
    // A mail's row is the last place where the instance's own key could read a name.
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
