import { createHmac } from 'node:crypto';
import { ensure, type ErrorCode, isHandbackError } from '@/lib/core/errors';
import { after, DAY, HOUR, MINUTE } from '@/lib/core/time';
import type { Context } from '../context';
import type { Config } from '../settings/config';
import { applyGuarded } from '../store/guarded';
import type { Change, Counter } from '../store/store';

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
    'all-requests': daily(mailsPerDay.total, 'service-busy'),
    // Messages in open cases have their own limits, so that new requests cannot starve them.
    'messages-from': daily(mailsPerDay.mailbox, 'too-many-messages'),
    'messages-between': daily(5, 'too-many-repeats'),
    'messages-to': daily(mailsPerDay.recipient, 'recipient-busy'),
    'messages-from-domain': daily(mailsPerDay.domain, 'domain-busy'),
    'all-messages': daily(mailsPerDay.total, 'service-busy'),
    'faulty-letters': daily(2 * mailsPerDay.mailbox, 'too-many-faulty-letters'),
    'kept-for-domain': daily(mailsPerDay.domain, 'domain-busy'),
    // Mailbox and keeper codes have their own total. Anyone can ask for them, and using them up
    // must not block requests or a company's answer.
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

/**
 * The database key of a counter. It is an HMAC, so that nobody without the instance's key can match
 * a counter to an address or a case.
 */
export const counterKey = ({ keys }: Pick<Context, 'keys'>, ...subject: string[]): string =>
  createHmac('sha256', keys.counters).update(JSON.stringify(subject)).digest('hex');

/**
 * Normalises an address for rate limiting. `ann+1@` and `ann+2@` reach the same mailbox, as `a.nn@`
 * and `ann@` do at Gmail, so they share one limit.
 */
export const mailboxOf = (address: string): string =>
  address
    .replace(/\+[^@]*@/, '@')
    .replace(
      /^(.*)@(?:gmail|googlemail)\.com$/,
      (_, name: string) => `${name.replaceAll('.', '')}@gmail.com`,
    );

/** One charge against a rate limit. `amount` is 1, except for limits that count bytes. */
export interface Use {
  readonly limit: Limit;
  readonly subject: readonly string[];
  readonly amount: number;
}

export const use = (limit: Limit, ...subject: string[]): Use => ({ limit, subject, amount: 1 });

function counterOf(context: Context, { limit, subject }: Use): Counter {
  const now = context.now();
  const expiresAt = after(now, rules(context.config)[limit].window);
  return { key: counterKey(context, limit, ...subject), now, expiresAt };
}

/**
 * Throws if any of the uses would exceed its limit. Otherwise returns the changes that count them,
 * without applying those. The caller puts them in the same transaction as the write that they
 * limit, so that only a successful write is counted.
 */
export async function charges(context: Context, ...uses: Use[]): Promise<Change[]> {
  const changes: Change[] = [];
  for (const one of uses) {
    const { most, refusal } = rules(context.config)[one.limit];
    const counter = counterOf(context, one);
    const { count, expiresAt } = (await context.store.counter(counter)) ?? { ...counter, count: 0 };
    const minutes = Math.ceil((expiresAt.getTime() - counter.now.getTime()) / MINUTE);
    ensure(count + one.amount <= most, refusal, { minutes });
    changes.push({ do: 'count', counter, by: one.amount, most });
  }
  return changes;
}

/** Whether a use is within its limit. Counts nothing. For callers that carry on either way. */
export const hasRoom = (context: Context, one: Use): Promise<boolean> =>
  charges(context, one).then(Boolean, (error: unknown) => {
    if (!isHandbackError(error, rules(context.config)[one.limit].refusal)) throw error;
    return false;
  });

/** Returns a change that counts a use, even if that exceeds the limit. */
export const counting = (context: Context, one: Use): Change => ({
  do: 'count',
  counter: counterOf(context, one),
  by: one.amount,
});

/**
 * Counts all the uses at once, or throws and counts none. Call it before work that cannot be part
 * of a transaction, such as sending a mail or calling a provider. Returns a function that refunds
 * the uses.
 */
export async function spend(context: Context, ...uses: Use[]): Promise<() => Promise<void>> {
  ensure(await applyGuarded(context.store, () => charges(context, ...uses)), 'conflict');
  return async () => {
    const back = uses.map((one) => counting(context, { ...one, amount: -one.amount }));
    await context.store.apply(...back);
  };
}

/** Counts the uses, runs `work`, and refunds them if it throws. */
export async function spendOn<T>(
  context: Context,
  uses: readonly Use[],
  work: () => Promise<T>,
): Promise<T> {
  const refund = await spend(context, ...uses);
  try {
    return await work();
  } catch (error) {
    await refund();
    throw error;
  }
}
