import ical, { ICalAlarmType, ICalCalendarMethod, ICalEventTransparency } from 'ical-generator';
import { createTranslator } from 'use-intl/core';
import messages from '@/messages/en/mail.json' with { type: 'json' };
import { type Day, dayAsDate } from './day';

export interface Reminder {
  readonly origin: string;
  readonly caseId: string;
  readonly company: string;
  readonly lastDay: Day;
  /** Calendars replace an entry by one with the same UID and a higher sequence number. */
  readonly sequence: number;
  readonly now: Date;
}

const t = createTranslator({ locale: 'en', messages, namespace: 'reminder' });

const NINE_HOURS_IN_SECONDS = 9 * 3600;

/** An all-day entry on the deadline, in iCalendar form. */
export function reminderFile({
  origin,
  caseId,
  company,
  lastDay,
  sequence,
  now,
}: Reminder): string {
  const url = `${origin}/cases#${caseId}`;
  const calendar = ical({ prodId: '//Handback//Reminder//EN', method: ICalCalendarMethod.PUBLISH });
  calendar.createEvent({
    id: `${caseId}@${new URL(origin).hostname}`,
    sequence,
    stamp: now,
    start: dayAsDate(lastDay),
    allDay: true,
    transparency: ICalEventTransparency.TRANSPARENT,
    summary: t('summary', { company }),
    description: t('description', { url }),
    url,
    alarms: [{ type: ICalAlarmType.display, trigger: -NINE_HOURS_IN_SECONDS }],
  });
  // The library leaves the last line without its ending, which RFC 5545 requires.
  return `${calendar.toString()}\r\n`;
}
