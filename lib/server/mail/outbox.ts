import { ensure } from '@/lib/core/errors';
import { partyKey } from '@/lib/core/keys/contact';
import type { ContactKey } from '@/lib/core/keys/link';
import { after, DAY } from '@/lib/core/time';
import type { Context } from '../context';
import { newJob, type Payloads } from '../jobs/job';
import type { Change } from '../store/store';
import { type MailContent, signMail } from './compose';
import { recipientTag, writeReturnPath } from './return-path';
import { handOver } from './smtp';

/** RFC 5321, 4.5.4.1 suggests trying for four to five days. */
const RETRY_PERIOD = 4 * DAY;

/**
 * Signs a mail and returns the change that queues it. The caller applies that change in the same
 * transaction as the write that the mail is about.
 */
export async function queueMail(
  context: Context,
  caseId: string | undefined,
  message: MailContent,
): Promise<Change> {
  const mail = await signMail(context, message);
  const giveUpAt = after(context.now(), RETRY_PERIOD).getTime();
  return newJob(context, 'mail', { mail: { ...mail }, giveUpAt }, caseId);
}

/**
 * Like `queueMail`, for a mail to the company. The outcome of sending it is recorded in the case,
 * and reported to the person in their language.
 */
export async function queueRecordedMail(
  context: Context,
  caseId: string,
  message: MailContent,
  contactKey: ContactKey,
  recordedAs: Pick<Payloads['mail'], 'request' | 'followUp' | 'language'>,
): Promise<Change> {
  const { bounces } = context.config;
  const key = partyKey(contactKey, 'person');
  const path = {
    caseId,
    of: recordedAs.followUp?.of ?? 0,
    key,
    tag: recipientTag(key, message.to),
  };
  const mail = {
    ...(await signMail(context, message)),
    ...(bounces && { from: writeReturnPath(path, bounces.domain), reports: true }),
  };
  const giveUpAt = after(context.now(), RETRY_PERIOD).getTime();
  return newJob(
    context,
    'mail',
    { mail, giveUpAt, dkim: context.keys.dkim.dns, ...recordedAs },
    caseId,
  );
}

/**
 * Sends a mail with a code at once, because someone is waiting for it. Throws if the relay rejects
 * it. If the relay defers it, it is queued for retries until `expiresAt`, and `delayed` is true.
 */
export async function sendCode(
  context: Context,
  message: MailContent,
  expiresAt: Date,
): Promise<{ delayed: boolean }> {
  const mail = await signMail(context, message);
  const { outcome } = await handOver(context.relay, mail);
  ensure(outcome !== 'rejected', 'mail-rejected');
  if (outcome === 'deferred') {
    await context.store.apply(
      await newJob(context, 'mail', { mail: { ...mail }, giveUpAt: expiresAt.getTime() }),
    );
  }
  return { delayed: outcome === 'deferred' };
}
