import { isHandbackError } from '@/lib/core/errors';
import { MINUTE, SECOND, toInstant } from '@/lib/core/time';
import { type Attempt, recordDelay, recordOutcome } from '../cases/mail-record';
import type { Context } from '../context';
import { deliverDirectly } from '../mail/direct';
import { handOver, type SmtpExchange } from '../mail/smtp';
import type { JobRow } from '../store/store';
import { backoff, type JobHandler, type Payloads, sealPayload } from './job';

/**
 * Four days of retries take about 200 attempts. Only a job whose process crashes at every attempt
 * reaches this limit.
 */
const MOST_ATTEMPTS = 250;

/**
 * Final attempts, by job id, that could be stored neither as an event nor in the job's payload.
 * They are kept in memory for as long as the instance runs.
 */
const unrecorded = new WeakMap<Context, Map<string, Attempt>>();

/**
 * Sends a queued mail, retries it if it is deferred, and records the outcome. If recording fails,
 * only the recording is retried, however long that takes: the mail is not sent again.
 */
export const sendMail: JobHandler<'mail'> = async (context, payload, job) => {
  const remembered = unrecorded.get(context) ?? new Map<string, Attempt>();
  unrecorded.set(context, remembered);

  let ended = payload.ended ?? remembered.get(job.id);
  if (!ended) {
    const attempt = await attemptMail(context, payload, job);
    if (attempt.outcome === 'deferred' && (await mayRetry(context, payload, job))) {
      logFailure(context, attempt, job, 'A mail was deferred');
      await recordDelay(context, payload, attempt);
      return backoff(job, 10 * SECOND, 30 * MINUTE);
    }
    if (attempt.outcome !== 'accepted') logFailure(context, attempt, job, 'A mail failed');
    ended = attempt;
  }

  try {
    await recordOutcome(context, payload, ended, job.id);
    remembered.delete(job.id);
    return undefined;
  } catch (error) {
    if (isHandbackError(error, 'case-deleted')) return undefined;
    remembered.set(job.id, ended);
    const sealed = await sealPayload(context, 'mail', job.id, { ...payload, ended });
    await context.store.apply({ do: 'rewrite-job', id: job.id, sealed });
    remembered.delete(job.id);
    throw error;
  }
};

async function attemptMail(
  { config, dns, directRoute, relay, now }: Context,
  { mail, request, followUp }: Payloads['mail'],
  job: JobRow,
): Promise<Attempt> {
  const exchange = (): Promise<SmtpExchange> | SmtpExchange => {
    if (job.attempts > MOST_ATTEMPTS) {
      const peer = { role: 'relay', host: relay.host } as const;
      return { outcome: 'deferred', peer, reply: 'ETOOMANYATTEMPTS', transcript: [] };
    }
    return config.direct && (request ?? followUp)
      ? deliverDirectly(dns, directRoute, new URL(config.origin).hostname, mail)
      : handOver(relay, mail);
  };
  return { ...(await exchange()), time: toInstant(now()) };
}

/**
 * Whether a deferred mail gets another attempt. Being past `giveUpAt` does not count if the system
 * clock has jumped.
 */
async function mayRetry(
  { now, clock }: Context,
  { giveUpAt }: Payloads['mail'],
  job: JobRow,
): Promise<boolean> {
  if (job.attempts >= MOST_ATTEMPTS) return false;
  return now().getTime() < giveUpAt || !(await clock.trustedNow());
}

function logFailure({ log }: Context, { reply }: Attempt, job: JobRow, message: string): void {
  // Log only the status code, because the rest of a reply often quotes the recipient's address.
  const smtpStatus = /^(\d{3}|E[A-Z]+$)/.exec(reply)?.[0];
  log.warn({ smtpStatus, attempt: job.attempts }, message);
}
