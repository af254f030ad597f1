import type { CaseState } from '../events/case-state';
import { dayAsDate } from './day';
import type { DeadlineStep } from './deadline';
import { ENGLISH, type Texts } from '../text/texts';

export function stepText(step: DeadlineStep, { deadline: t, language }: Texts = ENGLISH): string {
  const day = dayAsDate(step.day);
  if (step.kind === 'paused')
    return t('paused', { day, days: step.days, otherwise: dayAsDate(step.otherwise) });
  return 'name' in step
    ? t(step.kind, { day, name: step.names?.[language] ?? step.name })
    : t(step.kind, { day });
}

/**
 * Returns sentences that explain what the deadline is based on, and what did not move it. Every
 * page and every document shows these same sentences.
 */
export function deadlineNotes(
  { receipt, extension, refusalDeadline, timeZone }: CaseState,
  { deadline: t }: Texts = ENGLISH,
): string[] {
  if (!receipt) return [];
  const { basis, confirmed } = receipt;
  const notes = [t(`basis.${basis}`)];
  if (basis !== 'answer' && basis !== 'account' && (confirmed || basis !== 'direct'))
    notes.push(
      confirmed
        ? t(`confirmed.${confirmed.by}`, { day: dayAsDate(confirmed.day) })
        : t('unconfirmed'),
    );
  if (extension)
    notes.push(
      t(`extension.${extension.verdict}`, { day: dayAsDate(extension.day), source: extension.by }),
    );
  if (refusalDeadline) notes.push(t('refusal', { day: dayAsDate(refusalDeadline.lastDay) }));
  return [...notes, t('rules', { zone: timeZone })];
}
