import { createHmac } from 'node:crypto';
import { ensure, type ErrorCode } from '@/lib/core/errors';
import { after, DAY, HOUR, MINUTE } from '@/lib/core/time';
import type { Config } from '../config';
import type { Context } from '../context';
import { isOutage } from '../outage';
import type { CounterRow } from '../store/store';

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
export async function spend(
  context: Context,
  limit: Limit,
  ...subject: string[]
): Promise<() => Promise<unknown>> {
  ensureAllowance(context, limit, await count(context, limit, 1, ...subject));
  return () => count(context, limit, -1, ...subject);
}

/** Refuses `amount` if it would be too much, and counts nothing. */
export async function ensureLeft(
  context: Context,
  limit: Limit,
  amount: number,
  ...subject: string[]
): Promise<void> {
  const used = await count(context, limit, 0, ...subject);
  ensureAllowance(context, limit, { ...used, count: used.count + amount });
}

export function count(
  context: Context,
  limit: Limit,
  amount: number,
  ...subject: string[]
): Promise<CounterRow> {
  const now = context.now();
  const expiresAt = after(now, rules(context.config)[limit].window);
  return context.store.count(counterKey(context, limit, ...subject), amount, now, expiresAt);
}

function ensureAllowance({ config, now }: Context, limit: Limit, used: CounterRow): void {
  const { most, refusal } = rules(config)[limit];
  const minutes = Math.ceil((used.expiresAt.getTime() - now().getTime()) / MINUTE);
  ensure(used.count <= most, refusal, { minutes });
}

/** For an allowance whose end is no fault. Any other failure still is one. */
export const trySpending = (...use: Parameters<typeof spend>): Promise<boolean> =>
  spend(...use).then(Boolean, (error: unknown) => {
    if (isOutage(error)) throw error;
    return false;
  });
