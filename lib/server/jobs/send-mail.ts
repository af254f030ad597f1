import { randomBytes, toBase64Url } from '@/lib/core/bytes';
import type { EventOf } from '@/lib/core/events/event';
import { type SealedPart, sealPart } from '@/lib/core/events/part';
import type { SmtpRecord } from '@/lib/core/events/records';
import { sha256 } from '@/lib/core/keys/hash';
import { readStatement, recipientKeys, type Statement } from '@/lib/core/request/statement';
import { encodeReadableJson } from '@/lib/core/schema';
import { MINUTE, SECOND, toInstant } from '@/lib/core/time';
import { type Appended, appendEvent, history, keepPart, requestStamp } from '../cases/chain';
import type { Context } from '../context';
import type { Message } from '../mail/compose';
import { deliverDirectly } from '../mail/direct';
import { Messages } from '../mail/messages';
import { queueMail } from '../mail/outbox';
import { type Exchange, handOver, type SignedMail } from '../mail/smtp';
import type { Change, JobRow } from '../store/store';
import { backoff, type JobHandler } from './job';

/** Four days of retries take about 200. */
const MOST_ATTEMPTS = 250;

/** One attempt at a mail to the company. */
interface Attempt {
  readonly statement: Statement;
  readonly mail: SignedMail;
  readonly dkim: SmtpRecord['dkim'];
  readonly exchange: Exchange;
  readonly job: JobRow;
}

export const sendMail: JobHandler<'mail'> = async (
  context,
  { mail, giveUpAt, request, followUp, language, dkim = context.keys.dkim.dns },
  job,
) => {
  // Only a job that keeps failing after its hand-over gets this old. It must not mail for ever.
  if (job.attempts > MOST_ATTEMPTS) return undefined;
  const { config, dns, directRoute, relay } = context;
  const exchange =
    config.direct && (request ?? followUp)
      ? await deliverDirectly(dns, directRoute, new URL(config.origin).hostname, mail)
      : await handOver(relay, mail);
  const accepted = exchange.outcome === 'accepted';
  const direct = (accepted && exchange.peer.role === 'mx') || undefined;
  const retry = exchange.outcome === 'deferred' && context.now().getTime() < giveUpAt;
  if (!accepted) {
    // The rest of a reply often quotes the address.
    const smtpStatus = /^(\d{3}|E[A-Z]+$)/.exec(exchange.reply)?.[0];
    context.log.warn(
      { smtpStatus, attempt: job.attempts },
      retry ? 'A mail was deferred' : 'A mail failed',
    );
  }

  const messages = await Messages.in(config, language);
  if (request) {
    const { statement } = readStatement(request.statement);
    const attempt = { statement, mail, dkim, exchange, job };
    if (retry) await recordDelay(context, attempt);
    else {
      await recordOutcome(
        context,
        attempt,
        accepted ? { type: 'sent', facts: { direct } } : { type: 'bounced', facts: {} },
        ({ jws, time }) =>
          accepted
            ? messages.copy(statement, request.letter, time, jws)
            : messages.bounce(statement, exchange.reply, jws),
      );
    }
  }
  if (followUp && !retry) {
    const { statement } = readStatement(followUp.statement);
    const outcome = { type: 'relayed', facts: { of: followUp.of, accepted, direct } } as const;
    await recordOutcome(context, { statement, mail, dkim, exchange, job }, outcome, ({ jws }) =>
      messages.relayed(statement, accepted, jws),
    );
  }
  return retry ? backoff(job, 10 * SECOND, 30 * MINUTE) : undefined;
};

async function recordDelay(context: Context, attempt: Attempt): Promise<void> {
  const caseId = attempt.statement.case;
  if ((await history(context, caseId)).some(({ type }) => type === 'deferred')) return;
  const record = await sealRecord(context, attempt);
  const content = {
    type: 'deferred',
    facts: {},
    parts: { 'smtp.json': record.commitment },
  } as const;
  await appendEvent(context, caseId, content, () => [keepPart(caseId, record)]);
}

type Outcome = { [Type in Fate]: Pick<EventOf<Type>, 'type' | 'facts'> }[Fate];
type Fate = 'sent' | 'bounced' | 'relayed';

/** One transaction records the outcome, wipes the outbox row and queues the word to the person. */
async function recordOutcome(
  context: Context,
  attempt: Attempt,
  outcome: Outcome,
  word: (event: Appended) => Message,
): Promise<void> {
  const { statement, mail, job } = attempt;
  const caseId = statement.case;
  const message = await sealPart(await recipientKeys(statement), mail.raw);
  const record = await sealRecord(context, attempt);
  const parts = { 'mail.eml': message.commitment, 'smtp.json': record.commitment };

  await appendEvent(context, caseId, { ...outcome, parts }, async (event): Promise<Change[]> => [
    { do: 'finish-job', id: job.id },
    keepPart(caseId, message),
    keepPart(caseId, record),
    ...(await requestStamp(context, caseId, sha256(mail.raw))),
    ...(await requestStamp(context, caseId, sha256(record.opening.content))),
    await queueMail(context, caseId, word(event)),
  ]);
}

async function sealRecord(
  context: Context,
  { statement, mail, dkim, exchange }: Attempt,
): Promise<SealedPart> {
  const record: SmtpRecord = {
    v: 1,
    nonce: toBase64Url(randomBytes(32)),
    time: toInstant(context.now()),
    mail: sha256(mail.raw),
    from: mail.from,
    to: mail.to,
    ...exchange,
    dkim,
  };
  return sealPart(await recipientKeys(statement), encodeReadableJson(record));
}
