import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import type { Server } from 'node:http';
import { type AddressInfo, createServer, isIPv6 } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { SECOND } from '@/lib/core/time';
import { setCurrentInstance } from '@/lib/server/current-instance';
import { assetsIn } from '@/lib/server/http/assets';
import { answerBeforeNext } from '@/lib/server/http/before-next';
import { drain } from '@/lib/server/http/drain';
import { type Instance, openInstance } from '@/lib/server/instance';
import { reasonOf } from '@/lib/server/open-storage';
import { packagePath } from '@/lib/server/package-path';
import { type Config, readConfig } from '@/lib/server/settings/config';
import { SetupError } from '@/lib/server/settings/reader';
import { isOutage } from '@/lib/server/system/outage';

export async function serve(): Promise<void> {
  const instance = await prepare().catch((error: unknown) => {
    if (!(error instanceof SetupError)) throw error;
    console.error(`Handback cannot start:\n${error.message.replace(/^/gm, '  ')}`);
    process.exit(2);
  });
  const { config, keys } = instance.context;
  setCurrentInstance(instance);

  const assets = assetsIn(packagePath('.next/standalone'));
  let server: Server | undefined;
  void serverOn(config.port).then((found) => answerBeforeNext((server = found), instance, assets));

  let stopping: Promise<unknown> | undefined;
  const stop = (): void => {
    instance.context.log.info({}, 'Stopping');
    // It is safe to exit when the time is up: an interrupted upload resumes, and a job runs again.
    stopping ??= Promise.race([
      instance.close(server && drain(server)),
      setTimeout(config.shutdownTime),
    ]).finally(() => process.exit(0));
  };
  process.once('SIGINT', stop).once('SIGTERM', stop);

  await startPages(config).catch(async (error: unknown) => {
    await instance.close();
    throw error;
  });
  if (!stopping) instance.jobs.start();

  console.log(
    config.practice
      ? `Handback is in try-out mode at ${config.origin}. Its mail stays at ${config.origin}/mailbox.`
      : `Handback is serving ${config.origin}. Publish this DKIM record:\n${keys.dkim.dns.name} TXT "${keys.dkim.dns.record}"`,
  );
}

async function prepare(): Promise<Instance> {
  const config = readConfig(process.env);
  await ensurePortFree(config);
  return openInstance(config).catch((error: unknown) => {
    if (isOutage(error)) throw new SetupError(`The database cannot be used (${reasonOf(error)}).`);
    const { code = '', path = config.dataDir } = error as NodeJS.ErrnoException;
    if (!/^(EACCES|EPERM|EROFS|ENOTDIR|EEXIST|ENOSPC)$/.test(code)) throw error;
    throw new SetupError(`${path} cannot be written (${code}). Check HANDBACK_DATA_DIR.`);
  });
}

async function ensurePortFree({ port, bind }: Config): Promise<void> {
  const probe = createServer().listen(port, bind);
  await once(probe, 'listening').catch((error: unknown) => {
    throw new SetupError(
      `PORT ${port} cannot be opened on ${bind} (${(error as NodeJS.ErrnoException).code ?? 'failed'}).`,
    );
  });
  await once(probe.close(), 'close');
}

/** Starts the built Next.js server in this process, and returns once it answers. */
async function startPages({ port, bind }: Config): Promise<void> {
  Object.assign(process.env, {
    PORT: String(port),
    HOSTNAME: bind,
    // A proxy usually keeps an idle connection for a minute. We keep it longer, so that the proxy
    // never sends a call on a connection that we have just closed.
    KEEP_ALIVE_TIMEOUT: String(75 * SECOND),
    NEXT_MANUAL_SIG_HANDLE: '1',
    NEXT_TELEMETRY_DISABLED: '1',
  });
  // Hide the greeting of Next.js. It names the bound IP address, where passkeys and links do not work.
  const { log } = console;
  console.log = () => undefined;
  await import(pathToFileURL(packagePath('.next/standalone/server.js')).href);
  const health = `http://${isIPv6(bind) ? `[${bind}]` : bind}:${port}/healthz`;
  for (let tries = 0; tries < 100 && !(await fetch(health).then(Boolean, () => false)); tries++)
    await setTimeout(50);
  console.log = log;
}

/**
 * Finds the HTTP server that Next.js creates but does not export. Node's diagnostics channel names
 * the server with each request, and the first request is the health check in `startPages`.
 */
function serverOn(port: number): Promise<Server> {
  return new Promise((resolve) => {
    const look = (message: unknown): void => {
      const { server } = message as { server: Server };
      if ((server.address() as AddressInfo).port !== port) return;
      unsubscribe('http.server.request.start', look);
      resolve(server);
    };
    subscribe('http.server.request.start', look);
  });
}
