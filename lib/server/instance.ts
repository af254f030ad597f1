import { API_ROOT } from '@/lib/core/api/endpoints';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { DIRECTORY_PATH } from '@/lib/core/directory/company';
import { description } from './api/instance';
import type { Context } from './context';
import { DirectoryFiles } from './directory/directory-files';
import { directoryServer } from './directory/serve-directory';
import { PROBES } from './http/probes';
import { handleApi } from './http/router';
import { JobRunner } from './jobs/runner';
import { bindKeys } from './keys/load-keys';
import { INTERNET } from './mail/direct';
import { listenForReports } from './mail/listener';
import { openBlobs, openDatabase } from './open-storage';
import { practiceClock } from './practice/clock';
import { practiceEid } from './practice/eid';
import { type CaughtMail, startMailbox } from './practice/mailbox';
import { handlePractice, type Practice } from './practice/routes';
import { practiceWallet } from './practice/wallet';
import type { Config } from './settings/config';
import { SetupError } from './settings/reader';
import { storeOn } from './store/queries';
import { CallMetrics } from './system/call-metrics';
import { ClockWatch, type Stopwatch } from './system/clock-watch';
import { NO_DNS, systemDns } from './system/dns';
import { createLog } from './system/log';
import { WALLET_PATH } from './wallet/request';
import { handleWallet } from './wallet/routes';

/** A running Handback server: everything except the pages, which Next.js renders. */
export interface Instance {
  readonly context: Context;
  readonly jobs: JobRunner;
  describe(): InstanceDescription;
  /** Answers every route that is not a page, such as the API and the health checks. */
  handle(request: Request): Promise<Response>;
  /** Shuts down after the running jobs have finished, and `calls` (the open HTTP calls) too. */
  close(calls?: Promise<void>): Promise<void>;
}

export type Surroundings = Partial<
  Pick<Context, 'now' | 'log' | 'dns' | 'directRoute'> & {
    elapsed: Stopwatch;
    /** Where try-out mode keeps its mail. `npm run dev` passes one list to each instance in turn. */
    mails: CaughtMail[];
  }
>;

/** Migrates the database and, at the first start, makes the keys. The caller starts the jobs. */
export async function openInstance(
  config: Config,
  surroundings: Surroundings = {},
): Promise<Instance> {
  const store = storeOn(await openDatabase(config));
  const keys = await bindKeys(config, store).catch(async (error: unknown) => {
    await store.close();
    throw error;
  });

  const system = {
    now: surroundings.now ?? (() => new Date()),
    elapsed: surroundings.elapsed ?? (() => performance.now()),
  };
  const startPractice = async (): Promise<Practice> => {
    const clock = practiceClock(config.dataDir, system);
    const wallet = await practiceWallet(config.origin, clock.now);
    const mailbox = await startMailbox({}, surroundings.mails);
    return { mailbox, clock, eid: practiceEid(config.origin), wallet };
  };
  let practice: Practice | undefined;
  const relay = config.relay ?? (practice = await startPractice()).mailbox.relay;
  const { now, elapsed } = practice?.clock ?? system;
  const log = surroundings.log ?? createLog();
  const context: Context = {
    config,
    keys,
    store,
    blobs: openBlobs(config),
    directory: new DirectoryFiles(config.dataDir),
    relay,
    wallet: practice?.wallet.settings ?? config.wallet,
    dns: surroundings.dns ?? (config.practice ? NO_DNS : systemDns(config.dnsServers)),
    directRoute: surroundings.directRoute ?? INTERNET,
    calendars: { urls: config.calendars, fetch },
    fetch,
    now,
    clock: new ClockWatch(store, now, elapsed, log),
    log,
    metrics: new CallMetrics(),
  };
  const jobs = new JobRunner(context);
  const stopListening =
    config.bounces &&
    (await listenForReports(context, config.bounces).catch(async (error: unknown) => {
      await store.close();
      throw new SetupError(
        `HANDBACK_BOUNCE_LISTEN cannot be listened on (${(error as NodeJS.ErrnoException).code ?? ''}).`,
      );
    }));
  const serveDirectory = directoryServer(context.directory);
  let stopping = false;

  return {
    context,
    jobs,
    describe: () => description(context),
    async handle(request) {
      const { pathname } = new URL(request.url);
      if (pathname.startsWith(API_ROOT)) return handleApi(context, request);
      if (pathname === '/.well-known/handback.json') return Response.json(description(context));
      if (pathname === DIRECTORY_PATH) return serveDirectory(request);
      if (pathname.startsWith(`${WALLET_PATH}/`))
        return handleWallet(context, request, pathname.slice(WALLET_PATH.length + 1));
      const probe = PROBES[pathname];
      if (probe) return probe(context, request, stopping);
      return practice
        ? handlePractice(context, practice, request)
        : new Response(null, { status: 404 });
    },
    async close(calls) {
      stopping = true;
      await Promise.all([calls, stopListening?.(), jobs.stop()]);
      await practice?.mailbox.close();
      await practice?.eid.close();
      await store.close();
    },
  };
}
