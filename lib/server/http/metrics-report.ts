import { Gauge, Registry } from 'prom-client';
import { SECOND } from '@/lib/core/time';
import type { Context } from '../context';
import { JOB_KINDS } from '../jobs/runner';

/**
 * Answers `/metrics` for Prometheus. If the database or the blob store is down, its `_up` gauge is
 * 0 and its other figures are left out.
 */
export async function reportMetrics({ store, blobs, now, metrics }: Context): Promise<Response> {
  const registers = [new Registry()];
  const gauge = (name: string, help: string, value?: number): void => {
    if (Number.isFinite(value))
      new Gauge({ name: `handback_${name}`, help, registers }).set(Number(value));
  };
  const nothing = (): undefined => undefined;
  const [figures, clock, room] = await Promise.all([
    store.figures().catch(nothing),
    store.clock().catch(nothing),
    blobs.room().catch(nothing),
  ]);

  gauge('database_up', 'Whether the database answers', Number(figures !== undefined));
  gauge('storage_up', 'Whether the blob store answers', Number(room !== undefined));
  gauge('storage_free_bytes', 'Room on the disk of the blobs', room);
  gauge('process_resident_bytes', 'Memory of this process', process.memoryUsage.rss());
  if (figures) {
    const queue = (name: string): (typeof figures.queues)[number] | undefined =>
      figures.queues.find(({ kind }) => kind === name);
    const depth = new Gauge({
      name: 'handback_queue_depth',
      help: 'Jobs that are not finished',
      labelNames: ['kind'],
      registers,
    });
    for (const kind of JOB_KINDS) depth.set({ kind }, queue(kind)?.jobs ?? 0);
    const waited = now().getTime() - (queue('mail')?.oldestAt ?? now()).getTime();
    gauge(
      'oldest_unsent_mail_seconds',
      'The age of the oldest mail in the outbox',
      waited / SECOND,
    );
    gauge('deletion_paused', 'Whether the clock has leapt', Number(Boolean(clock?.leaptAt)));
    gauge('pending_stamps', 'Digests that no calendar has taken yet', figures.unstamped);
    gauge('storage_bytes', 'Deliveries, and what has arrived of uploads', figures.storedBytes);
    gauge('database_bytes', 'The size of the database', figures.databaseBytes);
  }
  const all = Registry.merge([metrics.registry, ...registers]);
  return new Response(await all.metrics(), { headers: { 'Content-Type': all.contentType } });
}
