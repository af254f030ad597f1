import { randomInt } from 'node:crypto';
import { ensure } from '@/lib/core/errors';
import { after, DAY, MINUTE } from '@/lib/core/time';
import type { Context } from '../context';
import { ensureNotBlocked } from './blocks';
import { counterKey, type Limit, spend, trySpending } from './rate-limit';

/** Wrong attempts are counted for each value of the first `selector` digits. */
const KINDS = {
  mailbox: { digits: 8, selector: 0, lifetime: 30 * MINUTE },
  /**
   * Ticket queues are slow, so it lasts a day. The requester holds the link too, and with one
   * count for the whole case could lock the company out by guessing wrong.
   */
  answer: { digits: 15, selector: 6, lifetime: DAY },
  /** The same, so that nobody can keep a company from revoking a token. */
  keeper: { digits: 15, selector: 6, lifetime: DAY },
};

type Kind = keyof typeof KINDS;

/** A new code leaves the earlier ones valid: the first mail may only be slow. */
export async function issueCode(
  context: Context,
  kind: Kind,
  subject: string,
  daily: [Limit, mailbox: string],
  /** Its first code of the day always goes out, since others can use up a mailbox's allowance. */
  assured = kind === 'answer',
): Promise<{ code: string; expiresAt: Date }> {
  const { digits, lifetime } = KINDS[kind];
  await ensureNotBlocked(context, daily[1]);
  await spend(context, 'codes-hourly', kind, subject);
  const first = assured && (await trySpending(context, 'first-code', subject));
  if (!first) await spend(context, ...daily);
  if (kind !== 'answer' && !first) await spend(context, 'all-open-codes');
  const code = Array.from({ length: digits }, () => randomInt(10)).join('');
  const now = context.now();
  const expiresAt = after(now, lifetime);
  await context.store.count(counterKey(context, 'code', kind, subject, code), 1, now, expiresAt);
  return { code, expiresAt };
}

/** Each code works once. */
export async function redeemCode(
  context: Context,
  kind: Kind,
  subject: string,
  typed: string,
): Promise<void> {
  const { digits, selector } = KINDS[kind];
  const code = typed.normalize('NFKC').replace(/\D/g, '');
  ensure(code.length === digits, 'code-length', { expected: digits });
  // Counted before it is checked, so that guesses made in parallel gain nothing.
  const refund = await spend(context, 'code-attempts', kind, subject, code.slice(0, selector));
  const key = counterKey(context, 'code', kind, subject, code);
  ensure(await context.store.apply({ do: 'take-counter', key, now: context.now() }), 'code-wrong');
  await refund();
}
