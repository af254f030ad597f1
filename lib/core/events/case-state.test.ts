import fc from 'fast-check';
import { expect, test } from 'vitest';
import { groundsOf } from '../complaint/grounds';
import { addDays } from '../deadline/day';
import { holidaysOf } from '../deadline/holidays';
import { caseState } from './case-state';
import { ANSWER_TYPES, typesWithRole } from './types';

/**
 * Each step is `[type, day in 2027, message]`. By default, the steps follow a request that was
 * mailed on 5 March, and so is due on 5 April.
 */
function stateOf(steps, today, first = [['sent', '03-05']]) {
  const entries = [['created', '03-05'], ...first, ...steps].map(
    ([type, day, message = { text: 'Reasons' }], seq) => ({
      event: { type, seq, facts: {}, time: `2027-${day}T12:00:00Z` },
      ...(message === 'unreadable' ? { unreadable: true } : { message: message ?? undefined }),
    }),
  );
  return caseState(entries, {
    country: 'DE',
    asOf: today.length > 5 ? today : `2027-${today}T12:00:00Z`,
    holidaysOf,
  });
}
const note = (on, what, day, more) => [
  'noted',
  on,
  { text: '', account: { what, day: `2027-${day}`, ...more } },
];
const blank = { text: '' };

test.each([
  ['silence, on the last day', [], '04-05', 'waiting', '04-05', ''],
  ['silence, a day later', [], '04-06', 'overdue', '04-05', 'silence!'],
  [
    'an acknowledgement stops nothing',
    [['acknowledged', '03-06']],
    '04-06',
    'overdue',
    '04-05',
    'silence!',
  ],
  ['a question stops nothing', [['asked', '03-06']], '04-06', 'overdue', '04-05', 'silence!'],
  ['an extension on the last day', [['extended', '04-05']], '06-07', 'waiting', '06-07', ''],
  [
    'a second extension adds nothing',
    [
      ['extended', '04-01'],
      ['extended', '06-01'],
    ],
    '06-08',
    'overdue',
    '06-07',
    'silence!',
  ],
  ['a late extension', [['extended', '04-06']], '04-06', 'overdue', '04-05', 'silence! extension!'],
  [
    'an extension without reasons',
    [['extended', '03-10', blank]],
    '03-11',
    'waiting',
    '04-05',
    'extension!',
  ],
  [
    'an extension that cannot be decrypted',
    [['extended', '03-10', 'unreadable']],
    '03-11',
    'waiting',
    '04-05',
    'extension',
  ],
  [
    'an extension whose text this reader lacks',
    [['extended', '03-10', null]],
    '04-06',
    'waiting',
    '06-07',
    '',
  ],
  [
    'reasons given at the second try',
    [
      ['extended', '03-10', blank],
      ['extended', '03-11'],
    ],
    '04-06',
    'waiting',
    '06-07',
    '',
  ],
  ['data in time', [['delivered', '04-05']], '05-01', 'delivered', '04-05', 'format incomplete'],
  [
    'data too late',
    [['delivered', '04-06']],
    '05-01',
    'delivered',
    '04-05',
    'lateness! format incomplete',
  ],
  ['a reasoned refusal', [['refused', '03-10']], '05-01', 'refused', '04-05', 'refusal'],
  ['a bare refusal', [['refused', '03-10', blank]], '03-11', 'refused', '04-05', 'refusal!'],
  [
    'a refusal is late despite an extension',
    [
      ['extended', '03-10'],
      ['refused', '05-01'],
    ],
    '05-01',
    'refused',
    '06-07',
    'lateness! refusal',
  ],
  [
    'data after a refusal',
    [
      ['refused', '03-10'],
      ['delivered', '03-20'],
    ],
    '05-01',
    'delivered',
    '04-05',
    'format incomplete',
  ],
  ['no data', [['no-data', '03-10']], '05-01', 'no-data', '04-05', 'incomplete'],
  [
    'the company says that it answered',
    [['answered-elsewhere', '03-10']],
    '05-01',
    'answered-elsewhere',
    '04-05',
    'silence format incomplete',
  ],
  [
    'the person says so',
    [note('05-01', 'answered', '03-20')],
    '05-01',
    'answered-elsewhere',
    '04-05',
    'format incomplete',
  ],
  [
    'and takes it back',
    [
      note('05-01', 'answered', '03-20'),
      ['noted', '05-01', { account: { what: 'retraction', of: 2 } }],
    ],
    '05-01',
    'overdue',
    '04-05',
    'silence!',
  ],
  ['an extension by post', [note('05-01', 'extended', '04-01')], '05-01', 'waiting', '06-07', ''],
  ['proof of identity pauses', [['asked-identity', '03-10']], '05-10', 'paused', '06-07', ''],
  [
    'until the reply',
    [
      ['asked-identity', '03-10'],
      ['replied', '03-13'],
    ],
    '04-09',
    'overdue',
    '04-08',
    'silence!',
  ],
  [
    'but only once',
    [
      ['asked-identity', '03-10'],
      ['replied', '03-13'],
      ['asked-identity', '03-20'],
    ],
    '04-09',
    'overdue',
    '04-08',
    'silence!',
  ],
  [
    'and not once the time is up',
    [['asked-identity', '04-06']],
    '04-07',
    'overdue',
    '04-05',
    'silence!',
  ],
  [
    'identity asked and answered by mail',
    [note('04-01', 'asked-identity', '03-10'), note('04-01', 'identified', '03-13')],
    '04-08',
    'waiting',
    '04-08',
    '',
  ],
  ['a fee', [note('03-20', 'fee', '03-10')], '03-20', 'waiting', '04-05', 'fee'],
  [
    'a note about a time before the request, or after itself',
    [note('03-20', 'refused', '01-05'), note('03-20', 'answered', '03-21')],
    '03-22',
    'waiting',
    '04-05',
    '',
  ],
  [
    'settled on a promise that is then broken',
    [['settled', '03-10']],
    '05-01',
    'settled',
    '04-05',
    'silence',
  ],
  ['a withdrawal', [['withdrawn', '03-10']], '05-01', 'withdrawn', '04-05', ''],
  [
    'a settled case keeps its history',
    [
      ['delivered', '04-20'],
      ['settled', '04-21'],
    ],
    '05-01',
    'settled',
    '04-05',
    'lateness! format incomplete',
  ],
])('%s', (_, steps, today, stage, lastDay, grounds) => {
  const state = stateOf(steps, today);
  expect([state.stage, state.deadline.lastDay]).toEqual([stage, `2027-${lastDay}`]);
  // `!` marks a ground that the record itself shows.
  expect(
    groundsOf(state)
      .map(({ name, shown }) => name + (shown ? '!' : ''))
      .join(' '),
  ).toBe(grounds);
});

test('time is up at the controller’s midnight, and not a second sooner', () => {
  expect(
    ['2027-04-05T21:59:59Z', '2027-04-05T22:00:00Z'].map((now) => stateOf([], now).stage),
  ).toEqual(['waiting', 'overdue']);
});

test('no clock runs on a bounced request, until the company responds all the same', () => {
  const bounced = [['bounced', '03-05']];
  expect(stateOf([], '09-01', bounced)).toMatchObject({ stage: 'bounced', deadline: undefined });
  expect(stateOf([['acknowledged', '03-12']], '03-13', bounced)).toMatchObject({
    receipt: { day: '2027-03-12', basis: 'answer' },
    deadline: { lastDay: '2027-04-12' },
  });
});

test('a clock that only the person’s note started is not called the record’s', () => {
  const state = stateOf([note('03-12', 'confirmed', '03-12')], '05-01', [['bounced', '03-05']]);
  expect([state.receipt.basis, groundsOf(state)]).toMatchObject([
    'account',
    [{ name: 'silence', shown: false }],
  ]);
});

test('an answer on the day after a regional holiday is not called late', () => {
  // 27 May 2027 is Corpus Christi.
  const lateOn = (day) =>
    stateOf([['delivered', day]], '06-01', [['sent', '04-27']]).answers[0].late;
  expect(['05-28', '05-29'].map(lateOn)).toEqual([false, true]);
});

test('filing starts the authority’s three months', () => {
  expect(
    stateOf([note('04-21', 'complaint', '04-20', { authority: 'DE-BY' })], '04-21').complaint,
  ).toEqual({ day: '2027-04-20', authority: 'DE-BY', newsDue: '2027-07-20' });
});

test('whatever happens, the deadline is never earlier than a month, and overdue means unanswered', () => {
  const steps = fc.array(
    fc.tuple(
      fc.constantFrom(...ANSWER_TYPES, ...typesWithRole('to-company'), 'delivered'),
      fc.nat(20),
      fc.constantFrom(blank, undefined, null),
    ),
    { maxLength: 8 },
  );
  fc.assert(
    fc.property(steps, fc.nat(100), (drawn, wait) => {
      let day = '2027-03-05';
      const dated = drawn.map(([type, gap, message]) => [
        type,
        (day = addDays(day, gap)).slice(5),
        message,
      ]);
      const state = stateOf(dated, addDays(day, wait).slice(5));
      expect(state.deadline.lastDay >= '2027-04-05').toBe(true);
      if (state.stage === 'overdue')
        expect([state.answers, state.today > state.deadline.lastDay]).toEqual([[], true]);
      expect(groundsOf(state).some(({ name, shown }) => name === 'silence' && shown)).toBe(
        state.stage === 'overdue',
      );
    }),
    { numRuns: 500 },
  );
});
