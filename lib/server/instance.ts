import { join } from 'node:path';
import { API_ROOT } from '@/lib/core/api/endpoints';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { DIRECTORY_PATH } from '@/lib/core/directory/company';
import { description } from './api/instance';
import { diskBlobs } from './blobs';
import { type Config, SetupError } from './config';
import type { Context } from './context';
import { DirectoryFiles } from './directory/directory-files';
import { directoryServer } from './directory/serve-directory';
import { NO_DNS, systemDns } from './dns';
import { handleApi } from './http/router';
import { loadKeys } from './instance-keys';
import { JobRunner } from './jobs/runner';
import { createLog } from './log';
import { INTERNET } from './mail/direct';
import { listenForReports } from './mail/listener';
import { practiceClock } from './practice/clock';
import { practiceEid } from './practice/eid';
import { startMailbox } from './practice/mailbox';
import { handlePractice, type Practice } from './practice/routes';
import { openSqlite } from './store/sqlite';

/** All of Handback but its pages. */
export interface Instance {
  readonly context: Context;
  readonly jobs: JobRunner;
  describe(): InstanceDescription;
  /** Answers every machine route. */
  handle(request: Request): Promise<Response>;
  close(): Promise<void>;
}

export type Surroundings = Partial<Pick<Context, 'now' | 'log' | 'dns' | 'directRoute'>>;

/** Migrates the database and, at the first start, makes the keys. The caller starts the jobs. */
export async function openInstance(
  config: Config,
  surroundings: Surroundings = {},
): Promise<Instance> {
  const store = openSqlite(config.databaseFile);
  const keys = await loadKeys(config, await store.instanceFingerprint()).catch(
    async (error: unknown) => {
      await store.close();
      throw error;
    },
  );
  await store.apply({ do: 'bind-instance', fingerprint: keys.signer.fingerprint });

  const now = surroundings.now ?? (() => new Date());
  let practice: Practice | undefined;
  const relay =
    config.relay ??
    (practice = {
      mailbox: await startMailbox(),
      clock: practiceClock(config.dataDir, now),
      eid: practiceEid(config.origin),
    }).mailbox.relay;
  const context: Context = {
    config,
    keys,
    store,
    blobs: diskBlobs(join(config.dataDir, 'blobs')),
    directory: new DirectoryFiles(config.dataDir),
    relay,
    dns: surroundings.dns ?? (config.practice ? NO_DNS : systemDns(config.dnsServers)),
    directRoute: surroundings.directRoute ?? INTERNET,
    calendars: { urls: config.calendars, fetch },
    fetch,
    now: practice?.clock.now ?? now,
    log: surroundings.log ?? createLog(),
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

  return {
    context,
    jobs,
    describe: () => description(context),
    async handle(request) {
      const { pathname } = new URL(request.url);
      if (pathname.startsWith(API_ROOT)) return handleApi(context, request);
      if (pathname === '/.well-known/handback.json') return Response.json(description(context));
      if (pathname === DIRECTORY_PATH) return serveDirectory(request);
      if (pathname === '/healthz') {
        const healthy = await store.instanceFingerprint().then(Boolean, () => false);
        return Response.json(
          { status: healthy ? 'ok' : 'failing' },
          { status: healthy ? 200 : 503 },
        );
      }
      return practice
        ? handlePractice(context, practice, request)
        : new Response(null, { status: 404 });
    },
    async close() {
      await stopListening?.();
      await jobs.stop();
      await practice?.mailbox.close();
      await practice?.eid.close();
      await store.close();
    },
  };
}
