import { setTimeout } from 'node:timers/promises';
import { tokenHash } from '@/lib/core/keys/token';
import { SECOND } from '@/lib/core/time';
import type { Context } from '../context';
import { bearerOf } from './body';
import { reportMetrics } from './metrics-report';

const TIMEOUT = 3 * SECOND;

const passes = (check: Promise<unknown>): Promise<boolean> =>
  Promise.race([check.then(Boolean, () => false), setTimeout(TIMEOUT, false, { ref: false })]);

const verdict = (ok: boolean, more?: object): Response =>
  Response.json({ status: ok ? 'ok' : 'failing', ...more }, { status: ok ? 200 : 503 });

/** The monitoring endpoints. Only `/metrics` reveals anything that should not be public. */
export const PROBES: Partial<
  Record<string, (context: Context, request: Request, stopping: boolean) => Promise<Response>>
> = {
  '/healthz': async ({ store }) => verdict(await passes(store.instanceFingerprint())),

  // Readiness ignores the mail relay and the calendars. Work for them waits in the job queue, and
  // sending traffic to another process would not help.
  async '/readyz'({ store, blobs, keys }, _, stopping) {
    const bound = store.instanceFingerprint();
    const [database, storage, newestKeys] = await Promise.all([
      passes(bound),
      passes(blobs.room().then(() => true)),
      passes(bound.then((fingerprint) => fingerprint === keys.signer.fingerprint)),
    ]);
    const checks = { database, storage, newestKeys, running: !stopping };
    return verdict(Object.values(checks).every(Boolean), { checks });
  },

  async '/metrics'(context, request) {
    const { metricsToken, practice } = context.config;
    if (!metricsToken && !practice) return new Response(null, { status: 404 });
    if (metricsToken && tokenHash(bearerOf(request)) !== tokenHash(metricsToken))
      return new Response(null, { status: 401, headers: { 'WWW-Authenticate': 'Bearer' } });
    return reportMetrics(context);
  },
};
