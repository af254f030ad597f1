import { fromHex, toHex } from '@/lib/core/bytes';
import { isHandbackError } from '@/lib/core/errors';
import { after, DAY, HOUR, MINUTE, SECOND } from '@/lib/core/time';
import { stampDigest, upgradeProof } from '@/lib/core/timestamp/calendar';
import { decodeStamp, encodeStamp } from '@/lib/core/timestamp/codec';
import { batchOf } from '@/lib/core/timestamp/merkle';
import { claimedHeight, OP } from '@/lib/core/timestamp/proof';
import { requestToken } from '@/lib/core/timestamp/rfc3161';
import type { Context } from '../context';
import { BATCH_LEASE } from '../store/changes';
import { backoff, type JobHandler, newJob } from './job';

const MOST_LEAVES = 4096;

/**
 * Stamps the waiting digests as one Merkle batch, with one call to each calendar. A shared counter
 * allows one batch per stamp interval: the process that increments it first makes that batch.
 * Returns the milliseconds until the next run, or undefined if no digest was waiting.
 */
export async function stampWaiting(context: Context): Promise<number | undefined> {
  const { store, calendars, config, now, log } = context;
  if ((await store.unstamped(1)).length === 0) return undefined;
  const turn = await store.count('stamps', 1, now(), after(now(), config.stampInterval));
  const untilNext = (): number => turn.expiresAt.getTime() - now().getTime();
  const waiting = turn.count === 1 ? await store.unstamped(MOST_LEAVES) : [];
  if (waiting.length === 0) return untilNext();

  const { root, paths } = batchOf(waiting.map(({ digest }) => digest));
  const id = toHex(root);
  const proof = await stampDigest(id, calendars).catch(() => undefined);
  if (!proof) {
    log.warn({}, 'No calendar answered');
    return Math.max(untilNext(), 10 * SECOND);
  }
  await store.apply(
    {
      do: 'add-batch',
      row: { id, stamp: encodeStamp(proof.root), expiresAt: after(now(), BATCH_LEASE) },
      leaves: waiting.map((leaf, i) => ({ ...leaf, path: paths[i] ?? new Uint8Array() })),
    },
    await newJob(
      context,
      'upgrade',
      { batch: id },
      undefined,
      after(now(), untilAnchored(context)),
    ),
  );
  return untilNext();
}

/**
 * How long to wait before asking for a proof. Bitcoin takes hours, the try-out calendar seconds.
 */
const untilAnchored = ({ config }: Context): number => (config.practice ? 5 * SECOND : HOUR);

/**
 * Polls the calendars until a batch's proof reaches a Bitcoin block. The older the batch, the less
 * often it polls.
 */
export const upgrade: JobHandler<'upgrade'> = async (context, { batch: id }, job) => {
  const { store, calendars, now } = context;
  const batch = await store.batch(id);
  if (!batch) return undefined;
  const root = decodeStamp(batch.stamp, fromHex(id));
  await upgradeProof({ hashTag: OP.sha256, root }, calendars);
  if (claimedHeight(root) === undefined) {
    const age = now().getTime() - job.createdAt.getTime();
    return Math.min(Math.max(untilAnchored(context), age / 4), 7 * DAY);
  }
  await store.apply({ do: 'upgrade-batch', id, stamp: encodeStamp(root) });
  return undefined;
};

/**
 * Gets an RFC 3161 token, which needs no later upgrade. A token names one file's digest, so tokens
 * cannot be batched.
 */
export const token: JobHandler<'token'> = async (
  { store, config, fetch, log },
  { caseId, digest },
  job,
) => {
  if (!config.timestampAuthority) return undefined;
  const token = await requestToken(config.timestampAuthority, digest, fetch).catch(
    (error: unknown) => {
      if (!isHandbackError(error)) throw error;
      log.warn({ attempt: job.attempts, error }, 'The timestamp authority gave no usable stamp');
    },
  );
  if (!token) return backoff(job, 10 * SECOND, 30 * MINUTE);
  await store.apply({ do: 'put-stamp', row: { caseId, digest, token } });
  return undefined;
};
