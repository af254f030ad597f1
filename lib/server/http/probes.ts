import { setTimeout } from 'node:timers/promises';
import { tokenHash } from '@/lib/core/keys/token';
import { SECOND } from '@/lib/core/time';
import type { Context } from '../context';
import { bearerOf } from './body';
import { reportMetrics } from './metrics-report';

const PATIENCE = 3 * SECOND;

const holds = (check: Promise<unknown>): Promise<boolean> =>
  Promise.race([check.then(Boolean, () => false), setTimeout(PATIENCE, false, { ref: false })]);

const verdict = (ok: boolean, more?: object): Response =>
  Response.json({ status: ok ? 'ok' : 'failing', ...more }, { status: ok ? 200 : 503 });

/** What an operator's tools ask. Only the metrics say anything that strangers should not know. */
export const PROBES: Partial<
  Record<string, (context: Context, request: Request, stopping: boolean) => Promise<Response>>
> = {
  '/healthz': async ({ store }) => verdict(await holds(store.instanceFingerprint())),

  // Mail and calendars are not asked: their work waits in the queue, and no other instance would do better.
  async '/readyz'({ store, blobs, keys }, _, stopping) {
    const bound = store.instanceFingerprint();
    const [database, storage, newestKeys] = await Promise.all([
      holds(bound),
      holds(blobs.room().then(() => true)),
      holds(bound.then((fingerprint) => fingerprint === keys.signer.fingerprint)),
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
