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

const rules = ({ mailsPerDay }: Config) =>
  ({
    'codes-hourly': { most: 5, window: HOUR, refusal: 'too-many-codes' },
    'first-code': daily(1, 'too-many-codes'),
    'codes-to-person': daily(mailsPerDay.mailbox, 'too-many-codes'),
    'codes-to-company': daily(mailsPerDay.recipient, 'too-many-codes'),
    'code-attempts': { most: 5, window: 15 * MINUTE, refusal: 'too-many-attempts' },
    'requests-from': daily(mailsPerDay.mailbox, 'too-many-requests'),
    'requests-between': daily(5, 'too-many-repeats'),
    'requests-to': daily(mailsPerDay.recipient, 'recipient-busy'),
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
export const counterKey = ({ keys }: Context, ...subject: string[]): string =>
  createHmac('sha256', keys.counters).update(JSON.stringify(subject)).digest('hex');

/** `ann+1@` and `ann+2@` reach one mailbox, so they share one allowance. */
export const mailboxOf = (address: string): string => address.replace(/\+[^@]*@/, '@');

/** Counts one use, and refuses it if that is one too many. Returns a way to hand the use back. */
export async function spend(
  context: Context,
  limit: Limit,
  ...subject: string[]
): Promise<() => Promise<unknown>> {
  const { most, window, refusal } = rules(context.config)[limit];
  const now = context.now();
  const key = counterKey(context, limit, ...subject);
  const { count, expiresAt } = await context.store.count(key, 1, now, after(now, window));
  const minutes = Math.ceil((expiresAt.getTime() - now.getTime()) / MINUTE);
  ensure(count <= most, refusal, { minutes });
  return () => context.store.count(key, -1, now, expiresAt);
}
