import { isHandbackError } from '@/lib/core/errors';
import { DAY, HOUR, MINUTE, SECOND } from '@/lib/core/time';
import { stampDigest, upgradeProof } from '@/lib/core/timestamp/calendar';
import { decodeProof, encodeProof } from '@/lib/core/timestamp/codec';
import { claimedHeight, type Proof } from '@/lib/core/timestamp/proof';
import { requestToken } from '@/lib/core/timestamp/rfc3161';
import { backoff, type JobHandler } from './job';

/** Gets a proof from the calendars, then keeps asking until it names a Bitcoin block. */
export const stamp: JobHandler<'stamp'> = async (context, { caseId, digest }, job) => {
  const { store, calendars, config, log } = context;
  const keep = (proof: Proof): Promise<boolean> =>
    store.apply({ do: 'put-stamp', row: { caseId, digest, proof: encodeProof(proof) } });
  // Bitcoin takes hours, and the practice calendar seconds. A stamp that lingers is asked after less.
  const age = context.now().getTime() - job.createdAt.getTime();
  const untilUpgrade = Math.min(Math.max(config.practice ? 5 * SECOND : HOUR, age / 4), 7 * DAY);

  const stored = (await store.stamps(caseId)).find((row) => row.digest === digest)?.proof;
  if (!stored) {
    try {
      await keep(await stampDigest(digest, calendars));
      return untilUpgrade;
    } catch (error) {
      if (!isHandbackError(error, 'calendars-unreachable')) throw error;
      log.warn({ attempt: job.attempts }, 'No calendar answered');
      return backoff(job, 10 * SECOND, 30 * MINUTE);
    }
  }

  const proof = decodeProof(stored);
  await upgradeProof(proof, calendars);
  if (claimedHeight(proof.root) === undefined) return untilUpgrade;
  await keep(proof);
  return undefined;
};

/** Gets an RFC 3161 stamp, which is final at once. */
export const token: JobHandler<'token'> = async (
  { store, config, fetch, log },
  { caseId, digest },
  job,
) => {
  if (!config.timestampAuthority) return undefined;
  try {
    await store.apply({
      do: 'put-stamp',
      row: { caseId, digest, token: await requestToken(config.timestampAuthority, digest, fetch) },
    });
    return undefined;
  } catch (error) {
    if (!isHandbackError(error)) throw error;
    log.warn({ attempt: job.attempts, error }, 'The timestamp authority gave no usable stamp');
    return backoff(job, 10 * SECOND, 30 * MINUTE);
  }
};
