import { createHmac } from 'node:crypto';
import { ensure, type ErrorCode } from '@/lib/core/errors';
import { after, DAY, HOUR, MINUTE } from '@/lib/core/time';
import type { Config } from '../config';
import type { Context } from '../context';

interface Rule {
  readonly most: number;
  readonly window: number;
  readonly refusal: ErrorCode;
}

const daily = (most: number, refusal: ErrorCode): Rule => ({ most, window: DAY, refusal });

const rules = ({ mailsPerDay, storageBytes }: Config) =>
  ({
    'codes-hourly': { most: 5, window: HOUR, refusal: 'too-many-codes' },
    'first-code': daily(1, 'too-many-codes'),
    'codes-to-person': daily(mailsPerDay.mailbox, 'too-many-codes'),
    'codes-to-company': daily(mailsPerDay.recipient, 'too-many-codes'),
    'code-attempts': { most: 5, window: 15 * MINUTE, refusal: 'too-many-attempts' },
    'requests-from': daily(mailsPerDay.mailbox, 'too-many-requests'),
    'requests-between': daily(5, 'too-many-repeats'),
    'requests-to': daily(mailsPerDay.recipient, 'recipient-busy'),
    'requests-from-domain': daily(mailsPerDay.domain, 'domain-busy'),
    'kept-for-domain': daily(mailsPerDay.domain, 'domain-busy'),
    // Apart, since anyone can ask for codes and must not thereby stop requests, or a company's answer.
    'all-requests': daily(mailsPerDay.total, 'service-busy'),
    'all-open-codes': daily(2 * mailsPerDay.total, 'service-busy'),
    bytes: daily(storageBytes.perDay, 'too-many-bytes'),
    registrations: { most: 1, window: 2 * DAY, refusal: 'case-exists' },
    'codes-at-domain': daily(20, 'too-many-codes'),
    'dkim-keys': daily(60, 'too-many-lookups'),
    vaults: daily(10, 'too-many-vaults'),
    inboxes: daily(5, 'too-many-transfers'),
    forwards: daily(10, 'too-many-transfers'),
    'arrival-mails': daily(mailsPerDay.recipient, 'recipient-busy'),
    tokens: daily(40, 'too-many-new-tokens'),
    notes: daily(20, 'too-many-notes'),
    lookups: { most: 600, window: HOUR, refusal: 'too-many-lookups' },
    answers: daily(20, 'too-many-answers'),
    visits: daily(6 * mailsPerDay.mailbox, 'too-many-visits'),
  }) satisfies Record<string, Rule>;

export type Limit = keyof ReturnType<typeof rules>;

/** Without the instance's key, a counter cannot be matched to an address or a case. */
export const counterKey = ({ keys }: Pick<Context, 'keys'>, ...subject: string[]): string =>
  createHmac('sha256', keys.counters).update(JSON.stringify(subject)).digest('hex');

/** `ann+1@` and `ann+2@` reach one mailbox, as `a.nn@` does at Gmail, so they share one allowance. */
export const mailboxOf = (address: string): string =>
  address
    .replace(/\+[^@]*@/, '@')
    .replace(
      /^(.*)@(?:gmail|googlemail)\.com$/,
      (_, name: string) => `${name.replaceAll('.', '')}@gmail.com`,
    );

/** Counts one use, and refuses it if that is one too many. Returns a way to hand the use back. */
export const spend = (
  context: Context,
  limit: Limit,
  ...subject: string[]
): Promise<() => Promise<unknown>> => spendMany(context, limit, 1, ...subject);

export async function spendMany(
  context: Context,
  limit: Limit,
  amount: number,
  ...subject: string[]
): Promise<() => Promise<unknown>> {
  const { most, window, refusal } = rules(context.config)[limit];
  const now = context.now();
  const key = counterKey(context, limit, ...subject);
  const { count, expiresAt } = await context.store.count(key, amount, now, after(now, window));
  const minutes = Math.ceil((expiresAt.getTime() - now.getTime()) / MINUTE);
  const refund = (): Promise<unknown> => context.store.count(key, -amount, now, expiresAt);
  // What is too large must leave room for what is not.
  if (count > most && amount > 1) await refund();
  ensure(count <= most, refusal, { minutes });
  return refund;
}
