import { addDays, type Day, dayIn } from '@/lib/core/deadline/day';
import type { Answer, Stage } from '@/lib/core/events/case-state';
import type { OpenedEvent } from '@/lib/core/events/opened-event';
import { answersRequest, countingAs, hasRole, isFromCompany } from '@/lib/core/events/types';
import type { CaseRecord } from '../../shared/case-record';
import type { OwnCase } from './own-case';

/** A case's stage, or a more specific situation within a stage that needs its own advice. */
export type Turn =
  | Stage
  | 'extended'
  | 'badly-extended'
  | 'asked'
  | 'account'
  | 'reminder-unsent'
  | 'reminder-failed'
  | 'reminded'
  | 'reminder-ignored'
  | 'refused-unreasoned'
  | 'refused-elsewhere'
  | 'data-gone'
  | 'complained'
  | 'authority-late';

/** How long a company is given to act on a reminder. */
export const REMINDER_DAYS = 7;

export function turnOf(own: OwnCase, record: CaseRecord): Turn {
  const { stage, today, complaint, questionOpen, extension, answers } = record.state;
  const answeredSince = complaint && answers.some(({ day }) => day > complaint.day);
  if (complaint && !answeredSince && stage !== 'settled' && stage !== 'withdrawn')
    return today > complaint.newsDue ? 'authority-late' : 'complained';
  if (stage === 'overdue') return afterReminder(own, record) ?? stage;
  if (stage === 'refused') return kindOfRefusal(answers.at(-1));
  if (stage === 'delivered') return heldDeliveries(record) > 0 ? stage : 'data-gone';
  if (questionOpen && record.awaitedCheck && (stage === 'waiting' || stage === 'paused'))
    return 'account';
  if (stage !== 'waiting') return stage;
  if (questionOpen) return 'asked';
  return extension ? (extension.verdict === 'valid' ? 'extended' : 'badly-extended') : stage;
}

/** Counts the company's deliveries that are still on the server. */
export const heldDeliveries = ({ chain, deliveries }: CaseRecord): number =>
  chain.events.filter(
    (event) =>
      event.type === 'delivered' && deliveries.some(({ id }) => id === event.facts.delivery),
  ).length;

function kindOfRefusal(answer?: Answer): Turn {
  if (answer?.by === 'person') return 'refused-elsewhere';
  return answer?.reasons === 'given' ? 'refused' : 'refused-unreasoned';
}

function afterReminder(own: OwnCase, record: CaseRecord): Turn | undefined {
  const reminder = record.chain.events.findLast(countingAs('reminded'));
  if (!reminder) return undefined;
  const failed = record.chain.events.some(
    ({ type, facts }) =>
      (type === 'relayed' && facts.of === reminder.seq && !facts.accepted) ||
      (type === 'reported' && facts.of === reminder.seq && facts.action === 'failed'),
  );
  if (failed) return 'reminder-failed';
  const sent = remindedOn(own, record);
  if (!sent) return 'reminder-unsent';
  return record.state.today > addDays(sent, REMINDER_DAYS) ? 'reminder-ignored' : 'reminded';
}

/**
 * Returns the day on which the last reminder was sent. If the person sends their messages
 * themselves, this is the day that they reported, and undefined until they have.
 */
export function remindedOn({ statement, noted }: OwnCase, { chain }: CaseRecord): Day | undefined {
  const reminder = chain.events.findLast(countingAs('reminded'));
  if (!reminder) return undefined;
  return statement.channel
    ? noted.messagesSent?.[reminder.seq]
    : dayIn(statement.controller.country, new Date(reminder.time));
}

/**
 * Returns the last message to the company if the person must still send it themselves, which is
 * until they say that they have.
 */
export function messageToSend(
  { statement, noted }: OwnCase,
  { entries }: CaseRecord,
): OpenedEvent | undefined {
  const last = entries.findLast(({ event }) => hasRole(event.type, 'to-company'));
  if (!statement.channel || !last || noted.messagesSent?.[last.event.seq]) return undefined;
  // If the company has responded since, it has read the message through the link, so there is no
  // need to send it. A reminder, however, is needed until the request is answered.
  const overtakes = countingAs('reminded')(last.event) ? answersRequest : isFromCompany;
  const isOvertaken = entries.slice(last.event.seq).some(({ event }) => overtakes(event.type));
  return isOvertaken ? undefined : last;
}
