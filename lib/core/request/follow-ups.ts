import { addDays, dayAsDate } from '../deadline/day';
import { ensure } from '../errors';
import type { CaseState } from '../events/case-state';
import type { Statement } from './statement';
import { ENGLISH, type Texts } from '../text/texts';

/**
 * Ready-made replies to the two things that companies most often ask for instead of answering:
 * their own form, and a copy of an ID.
 */
export const STOCK_REPLIES = ['form', 'idCopy'] as const;

const GRACE_DAYS = 7;

export function reminderText(
  { stage, receipt, deadline, extension, today }: CaseState,
  { 'follow-ups': t }: Texts = ENGLISH,
): string {
  ensure(stage === 'overdue' && receipt && deadline, 'not-overdue');
  return t('reminder', {
    sent: dayAsDate(receipt.day),
    due: dayAsDate(deadline.safeDay),
    extension: extension?.verdict ?? 'none',
    by: dayAsDate(addDays(today, GRACE_DAYS)),
  });
}

export const stockReply = (
  name: (typeof STOCK_REPLIES)[number],
  { person }: Statement,
  { 'follow-ups': t }: Texts = ENGLISH,
): string => t(name, { email: person.email });

export const withdrawalText = ({ 'follow-ups': t }: Texts = ENGLISH): string => t('withdrawal');

export const accountConfirmationText = ({ 'follow-ups': t }: Texts = ENGLISH): string =>
  t('accountConfirmation');
