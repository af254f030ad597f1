import ICAL from 'ical.js';
import { expect, test } from 'vitest';
import { reminderFile } from './reminder';

const reminder = {
  origin: 'https://handback.example',
  caseId: '0123456789abcdefghjk',
  company: `Example, Inc.; Köln \\ ${'ü王'.repeat(40)}`,
  lastDay: '2027-04-05',
  sequence: 0,
  now: new Date('2027-03-05T09:30:00Z'),
};
const eventOf = (file) =>
  new ICAL.Event(new ICAL.Component(ICAL.parse(file)).getFirstSubcomponent('vevent'));

test('a reminder has CRLF endings, is escaped, and is folded at 75 octets', () => {
  const file = reminderFile(reminder);
  expect(file).toMatch(/^(?:[^\r\n]+\r\n)+$/);
  expect(file).toContain('Example\\, Inc.\\; Köln \\\\');
  expect(
    Math.max(...file.split('\r\n').map((line) => Buffer.byteLength(line))),
  ).toBeLessThanOrEqual(75);
  expect(eventOf(file).summary).toContain(reminder.company);
});

test('a later date updates the same entry', () => {
  const [first, later] = [reminder, { ...reminder, lastDay: '2027-06-07', sequence: 1 }]
    .map((one) => reminderFile(one))
    .map(eventOf);
  expect([later.uid, later.sequence, later.startDate.toString()]).toEqual([
    first.uid,
    first.sequence + 1,
    '2027-06-07',
  ]);
});
