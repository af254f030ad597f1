import { createTranslator } from 'use-intl/core';
import messages from '@/messages/en/follow-ups.json' with { type: 'json' };
import { addDays, dayAsDate } from '../deadline/day';
import { ensure } from '../errors';
import type { CaseState } from '../events/case-state';
import type { Statement } from './statement';

const t = createTranslator({ locale: 'en-GB', timeZone: 'UTC', messages });

/** Replies to the two things that companies most often say in place of answering. */
export const STOCK_REPLIES = ['form', 'idCopy'] as const;

const GRACE_DAYS = 7;

export function reminderText({ stage, receipt, deadline, extension, today }: CaseState): string {
  ensure(stage === 'overdue' && receipt && deadline, 'not-overdue');
  return t('reminder', {
    sent: dayAsDate(receipt.day),
    due: dayAsDate(deadline.safeDay),
    extension: extension?.verdict ?? 'none',
    by: dayAsDate(addDays(today, GRACE_DAYS)),
  });
}

export const stockReply = (name: (typeof STOCK_REPLIES)[number], { person }: Statement): string =>
  t(name, { email: person.email });

export const withdrawalText = (): string => t('withdrawal');

export const accountConfirmationText = (): string => t('accountConfirmation');
