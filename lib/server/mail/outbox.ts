import { ensure } from '@/lib/core/errors';
import { after, DAY } from '@/lib/core/time';
import type { Context } from '../context';
import { newJob, type Payloads } from '../jobs/job';
import type { Change } from '../store/store';
import { type Message, signMail } from './compose';
import { handOver } from './smtp';

/** RFC 5321, 4.5.4.1 suggests trying for four to five days. */
const PATIENCE = 4 * DAY;

/** Signs a mail and gives the change that queues it, to be applied with whatever caused it. */
export async function queueMail(
  context: Context,
  caseId: string | undefined,
  message: Message,
  recordedAs?: Pick<Payloads['mail'], 'request' | 'followUp'>,
): Promise<Change> {
  const mail = await signMail(context, message);
  const giveUpAt = after(context.now(), PATIENCE).getTime();
  return newJob(context, 'mail', { mail, giveUpAt, ...recordedAs }, caseId);
}

/** Someone is waiting for a code, so it is tried at once, and they are told how that went. */
export async function sendCode(
  context: Context,
  message: Message,
  expiresAt: Date,
): Promise<{ delayed: boolean }> {
  const mail = await signMail(context, message);
  const { outcome } = await handOver(context.relay, mail);
  ensure(outcome !== 'rejected', 'mail-rejected');
  if (outcome === 'deferred') {
    await context.store.apply(
      await newJob(context, 'mail', { mail, giveUpAt: expiresAt.getTime() }),
    );
  }
  return { delayed: outcome === 'deferred' };
}
