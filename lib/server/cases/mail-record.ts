import { randomBytes, toBase64Url } from '@/lib/core/bytes';
import type { EventContent } from '@/lib/core/events/event';
import { type SealedPart, sealPart } from '@/lib/core/events/part';
import type { SmtpRecord } from '@/lib/core/events/records';
import { sha256 } from '@/lib/core/keys/hash';
import { readStatement, recipientKeys, type Statement } from '@/lib/core/request/statement';
import { encodeReadableJson } from '@/lib/core/schema';
import type { Context } from '../context';
import type { Payloads } from '../jobs/job';
import type { MailContent } from '../mail/compose';
import { MailTexts } from '../mail/mail-texts';
import { queueMail } from '../mail/outbox';
import type { Change } from '../store/store';
import { type Appended, appendEvent } from './append-event';
import { keepPart } from './parts';
import { requestStamp } from './request-stamp';

// Records the outcome of a mail to the company as events of its case.

type Queued = Payloads['mail'];

/** The result of one attempt to hand a mail to a mail server. */
export type Attempt = NonNullable<Queued['ended']>;

/** Records the first delay of a request's mail as an event. Other delays are not recorded. */
export async function recordDelay(
  context: Context,
  queued: Queued,
  attempt: Attempt,
): Promise<void> {
  if (!queued.request) return;
  const { statement } = readStatement(queued.request.statement);
  const record = await sealRecord(context, statement, queued, attempt);
  await appendEvent(context, statement.case, {
    content: { type: 'deferred', facts: {}, parts: { 'smtp.json': record.commitment } },
    repeats: ({ type }) => type === 'deferred',
    alongside: () => [keepPart(statement.case, record)],
  });
}

/**
 * Ends a mail's job. For a mail to the company, one transaction records the outcome as an event,
 * deletes the job and queues a notification to the person.
 */
export async function recordOutcome(
  context: Context,
  queued: Queued,
  attempt: Attempt,
  jobId: string,
): Promise<void> {
  const { mail, request, followUp, language } = queued;
  const finish: Change = { do: 'finish-job', id: jobId };
  const carried = request ?? followUp;
  if (!carried) {
    await context.store.apply(finish);
    return;
  }

  const { statement } = readStatement(carried.statement);
  const caseId = statement.case;
  const message = await sealPart(await recipientKeys(statement), mail.raw);
  const record = await sealRecord(context, statement, queued, attempt);
  const parts = { 'mail.eml': message.commitment, 'smtp.json': record.commitment };
  const accepted = attempt.outcome === 'accepted';
  const direct = (accepted && attempt.peer.role === 'mx') || undefined;
  const content: EventContent = followUp
    ? { type: 'relayed', facts: { of: followUp.of, accepted, direct }, parts }
    : accepted
      ? { type: 'sent', facts: { direct }, parts }
      : { type: 'bounced', facts: {}, parts };

  const mailTexts = await MailTexts.in(context.config, language);
  const notification = ({ jws, time }: Appended): MailContent => {
    if (!request) return mailTexts.relayed(statement, accepted, jws);
    return accepted
      ? mailTexts.copy(statement, request.letter, time, jws)
      : mailTexts.bounce(statement, attempt.reply, jws);
  };
  await appendEvent(context, caseId, {
    content,
    repeats: ({ type, facts }) =>
      followUp
        ? type === 'relayed' && facts.of === followUp.of
        : ['sent', 'bounced'].includes(type),
    alongside: async (event) => [
      finish,
      keepPart(caseId, message),
      keepPart(caseId, record),
      ...(await requestStamp(context, caseId, sha256(mail.raw))),
      ...(await requestStamp(context, caseId, sha256(record.opening.content))),
      await queueMail(context, caseId, notification(event)),
    ],
  });
}

async function sealRecord(
  { keys }: Context,
  statement: Statement,
  { mail, dkim = keys.dkim.dns }: Queued,
  { time, ...exchange }: Attempt,
): Promise<SealedPart> {
  const record: SmtpRecord = {
    v: 1,
    nonce: toBase64Url(randomBytes(32)),
    time,
    mail: sha256(mail.raw),
    from: mail.from,
    to: mail.to,
    ...exchange,
    dkim,
  };
  return sealPart(await recipientKeys(statement), encodeReadableJson(record));
}
