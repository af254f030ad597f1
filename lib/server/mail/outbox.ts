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
const PATIENCE = 4 * DAY;

/** Signs a mail and gives the change that queues it, to be applied with whatever caused it. */
export async function queueMail(
  context: Context,
  caseId: string | undefined,
  message: MailContent,
): Promise<Change> {
  const mail = await signMail(context, message);
  const giveUpAt = after(context.now(), PATIENCE).getTime();
  return newJob(context, 'mail', { mail, giveUpAt }, caseId);
}

/** The same for a mail to the company, whose fate is recorded, and told to the person in their language. */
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
  const giveUpAt = after(context.now(), PATIENCE).getTime();
  return newJob(
    context,
    'mail',
    { mail, giveUpAt, dkim: context.keys.dkim.dns, ...recordedAs },
    caseId,
  );
}

/** Someone is waiting for a code, so it is tried at once, and they are told how that went. */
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
      await newJob(context, 'mail', { mail, giveUpAt: expiresAt.getTime() }),
    );
  }
  return { delayed: outcome === 'deferred' };
}
