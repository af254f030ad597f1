import ical, { ICalAlarmType, ICalCalendarMethod, ICalEventTransparency } from 'ical-generator';
import { type Day, dayAsDate } from './day';
import { ENGLISH, type Texts } from '../text/texts';

export interface Reminder {
  readonly origin: string;
  readonly caseId: string;
  readonly company: string;
  readonly lastDay: Day;
  /** Calendars replace an entry by one with the same UID and a higher sequence number. */
  readonly sequence: number;
  readonly now: Date;
}

const NINE_HOURS_IN_SECONDS = 9 * 3600;

/** Returns an iCalendar file with an all-day event on the day of the deadline. */
export function reminderFile(
  { origin, caseId, company, lastDay, sequence, now }: Reminder,
  { mail: t }: Texts = ENGLISH,
): string {
  const url = `${origin}/cases#${caseId}`;
  const calendar = ical({ prodId: '//Handback//Reminder//EN', method: ICalCalendarMethod.PUBLISH });
  calendar.createEvent({
    id: `${caseId}@${new URL(origin).hostname}`,
    sequence,
    stamp: now,
    start: dayAsDate(lastDay),
    allDay: true,
    transparency: ICalEventTransparency.TRANSPARENT,
    summary: t('reminder.summary', { company }),
    description: t('reminder.description', { url }),
    url,
    alarms: [{ type: ICalAlarmType.display, trigger: -NINE_HOURS_IN_SECONDS }],
  });
  // The library leaves the last line without its ending, which RFC 5545 requires.
  return `${calendar.toString()}\r\n`;
}
