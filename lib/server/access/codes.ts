import { randomInt } from 'node:crypto';
import { ensure } from '@/lib/core/errors';
import { after, DAY, MINUTE } from '@/lib/core/time';
import type { Context } from '../context';
import { counterKey, type Limit, spend } from './rate-limit';

const KINDS = {
  mailbox: { digits: 8, lifetime: 30 * MINUTE },
  /** Ticket queues are slow, so it lasts a day. It is longer, as the requester has weeks to guess. */
  answer: { digits: 10, lifetime: DAY },
};

type Kind = keyof typeof KINDS;

/** A new code leaves the earlier ones valid: the first mail may only be slow. */
export async function issueCode(
  context: Context,
  kind: Kind,
  subject: string,
  daily: [Limit, mailbox: string],
): Promise<{ code: string; expiresAt: Date }> {
  const { digits, lifetime } = KINDS[kind];
  await spend(context, 'codes-hourly', kind, subject);
  await spend(context, ...daily);
  const code = String(randomInt(10 ** digits)).padStart(digits, '0');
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
  const { digits } = KINDS[kind];
  const code = typed.normalize('NFKC').replace(/\D/g, '');
  ensure(code.length === digits, 'code-length', { expected: digits });
  // Counted before it is checked, so that guesses made in parallel gain nothing.
  const refund = await spend(context, 'code-attempts', kind, subject);
  const key = counterKey(context, 'code', kind, subject, code);
  ensure(await context.store.apply({ do: 'take-counter', key, now: context.now() }), 'code-wrong');
  await refund();
}
