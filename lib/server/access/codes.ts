import { randomInt } from 'node:crypto';
import { ensure } from '@/lib/core/errors';
import { after, DAY, MINUTE } from '@/lib/core/time';
import type { Context } from '../context';
import type { MailContent } from '../mail/compose';
import { sendCode } from '../mail/outbox';
import { ensureMailable } from './block-list';
import { counterKey, hasRoom, mailboxOf, spend, spendOn, type Use, use } from './rate-limit';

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

interface CodeOrder {
  readonly kind: Kind;
  /** What the code confirms. */
  readonly subject: string;
  readonly to: string;
  /** The subject's first code of the day always goes out, since others can use up a mailbox's allowance. */
  readonly assured?: boolean;
  readonly alsoUses?: readonly Use[];
  readonly mail: (code: string) => MailContent;
}

/** A new code leaves the earlier ones valid: the first mail may only be slow. A refused mail costs nothing. */
export async function mailCode(context: Context, order: CodeOrder): Promise<{ delayed: boolean }> {
  const { kind, subject, to, mail } = order;
  const { digits, lifetime } = KINDS[kind];
  await ensureMailable(context, to);
  return spendOn(context, await usesOf(context, order), async () => {
    const code = Array.from({ length: digits }, () => randomInt(10)).join('');
    const now = context.now();
    const expiresAt = after(now, lifetime);
    await context.store.count(counterKey(context, 'code', kind, subject, code), 1, now, expiresAt);
    return sendCode(context, mail(code), expiresAt);
  });
}

async function usesOf(
  context: Context,
  { kind, subject, to, assured, alsoUses = [] }: CodeOrder,
): Promise<Use[]> {
  const always = [...alsoUses, use('codes-hourly', kind, subject)];
  const first = use('first-code', subject);
  if (assured && (await hasRoom(context, first))) return [...always, first];
  return kind === 'answer'
    ? [...always, use('codes-to-company', mailboxOf(to))]
    : [...always, use('codes-to-person', mailboxOf(to)), use('all-open-codes')];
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
  const refund = await spend(context, use('code-attempts', kind, subject, code.slice(0, selector)));
  const key = counterKey(context, 'code', kind, subject, code);
  ensure(await context.store.apply({ do: 'take-counter', key, now: context.now() }), 'code-wrong');
  await refund();
}
