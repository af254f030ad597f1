import { randomBytes, toBase64Url } from '@/lib/core/bytes';
import { type SealedPart, sealPart } from '@/lib/core/events/part';
import type { SmtpRecord } from '@/lib/core/events/records';
import { sha256 } from '@/lib/core/keys/hash';
import { readStatement, recipientKeys } from '@/lib/core/request/statement';
import { encodeReadableJson } from '@/lib/core/schema';
import { MINUTE, SECOND, toInstant } from '@/lib/core/time';
import { appendEvent, history, keepPart, requestStamp } from '../cases/chain';
import type { Context } from '../context';
import { Messages } from '../mail/messages';
import { queueMail } from '../mail/outbox';
import { type Exchange, handOver, type SignedMail } from '../mail/smtp';
import type { JobRow } from '../store/store';
import { backoff, type JobHandler, type Payloads } from './job';

type Request = NonNullable<Payloads['mail']['request']>;

/** Four days of retries take about 200. */
const MOST_ATTEMPTS = 250;

export const sendMail: JobHandler<'mail'> = async (context, { mail, giveUpAt, request }, job) => {
  // Only a job that keeps failing after its hand-over gets this old. It must not mail for ever.
  if (job.attempts > MOST_ATTEMPTS) return undefined;
  const exchange = await handOver(context.relay, mail);
  const retry = exchange.outcome === 'deferred' && context.now().getTime() < giveUpAt;
  if (exchange.outcome !== 'accepted') {
    // The rest of a reply often quotes the address.
    const smtpStatus = /^(\d{3}|E[A-Z]+$)/.exec(exchange.reply)?.[0];
    context.log.warn(
      { smtpStatus, attempt: job.attempts },
      retry ? 'A mail was deferred' : 'A mail failed',
    );
  }
  if (request) await (retry ? recordDelay : recordOutcome)(context, request, mail, exchange, job);
  return retry ? backoff(job, 10 * SECOND, 30 * MINUTE) : undefined;
};

async function recordDelay(
  context: Context,
  request: Request,
  mail: SignedMail,
  exchange: Exchange,
): Promise<void> {
  const caseId = readStatement(request.statement).statement.case;
  if ((await history(context, caseId)).some(({ type }) => type === 'deferred')) return;
  const record = await sealRecord(context, request, mail, exchange);
  const content = {
    type: 'deferred',
    facts: {},
    parts: { 'smtp.json': record.commitment },
  } as const;
  await appendEvent(context, caseId, content, () => [keepPart(caseId, record)]);
}

/** One transaction records the outcome, wipes the outbox row and queues the word to the person. */
async function recordOutcome(
  context: Context,
  request: Request,
  mail: SignedMail,
  exchange: Exchange,
  job: JobRow,
): Promise<void> {
  const { statement } = readStatement(request.statement);
  const caseId = statement.case;
  const sent = exchange.outcome === 'accepted';
  const message = await sealPart(await recipientKeys(statement), mail.raw);
  const record = await sealRecord(context, request, mail, exchange);
  const parts = { 'mail.eml': message.commitment, 'smtp.json': record.commitment };
  const messages = new Messages(context.config);

  await appendEvent(
    context,
    caseId,
    { type: sent ? 'sent' : 'bounced', facts: {}, parts },
    async ({ jws, time }) => [
      { do: 'finish-job', id: job.id },
      keepPart(caseId, message),
      keepPart(caseId, record),
      ...(await requestStamp(context, caseId, sha256(mail.raw))),
      ...(await requestStamp(context, caseId, sha256(record.opening.content))),
      await queueMail(
        context,
        caseId,
        sent
          ? messages.copy(statement, request.letter, time, jws)
          : messages.bounce(statement, exchange.reply, jws),
      ),
    ],
  );
}

async function sealRecord(
  context: Context,
  request: Request,
  mail: SignedMail,
  exchange: Exchange,
): Promise<SealedPart> {
  const record: SmtpRecord = {
    v: 1,
    nonce: toBase64Url(randomBytes(32)),
    time: toInstant(context.now()),
    mail: sha256(mail.raw),
    from: mail.from,
    to: mail.to,
    ...exchange,
    dkim: context.keys.dkim.dns,
  };
  const keys = await recipientKeys(readStatement(request.statement).statement);
  return sealPart(keys, encodeReadableJson(record));
}
