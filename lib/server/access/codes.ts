import { randomInt } from 'node:crypto';
import { ensure } from '@/lib/core/errors';
import { after, DAY, MINUTE } from '@/lib/core/time';
import type { Context } from '../context';
import type { MailContent } from '../mail/compose';
import { sendCode } from '../mail/outbox';
import { ensureMailable } from './block-list';
import { counterKey, hasRoom, mailboxOf, spend, spendOn, type Use, use } from './rate-limit';

/**
 * The kinds of one-time code that are sent by mail. Wrong attempts are rate-limited separately for
 * each value of a code's first `selector` digits.
 */
const KINDS = {
  mailbox: { digits: 8, selector: 0, lifetime: 30 * MINUTE },
  /**
   * Lasts a day, because a company's support queue is slow. It has a selector because the requester
   * holds the link too: with a single attempt counter for the whole case, they could lock the
   * company out by guessing wrong.
   */
  answer: { digits: 15, selector: 6, lifetime: DAY },
  /** Like `answer`, so that wrong guesses cannot stop a company from revoking a token. */
  keeper: { digits: 15, selector: 6, lifetime: DAY },
};

type Kind = keyof typeof KINDS;

interface CodeOrder {
  readonly kind: Kind;
  /** What the code confirms, such as an address or a case. It is redeemed for the same subject. */
  readonly subject: string;
  readonly to: string;
  /**
   * Exempts the subject's first code of the day from the recipient's and the instance's daily
   * limits, which an attacker could otherwise use up to keep the code from being sent.
   */
  readonly assured?: boolean;
  readonly alsoUses?: readonly Use[];
  readonly mail: (code: string) => MailContent;
}

/**
 * Makes a code and mails it. `delayed` is true if the mail had to be queued for a retry. Earlier
 * codes stay valid, because an earlier mail may only be slow. If the mail is refused, it does not
 * count towards any rate limit.
 */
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

/** Checks a typed code and consumes it, so that each code works once. Throws if it is wrong. */
export async function redeemCode(
  context: Context,
  kind: Kind,
  subject: string,
  typed: string,
): Promise<void> {
  const { digits, selector } = KINDS[kind];
  const code = typed.normalize('NFKC').replace(/\D/g, '');
  ensure(code.length === digits, 'code-length', { expected: digits });
  // Count the attempt before checking the code, so that parallel guesses cannot exceed the limit.
  const refund = await spend(context, use('code-attempts', kind, subject, code.slice(0, selector)));
  const key = counterKey(context, 'code', kind, subject, code);
  ensure(await context.store.apply({ do: 'take-counter', key, now: context.now() }), 'code-wrong');
  await refund();
}
