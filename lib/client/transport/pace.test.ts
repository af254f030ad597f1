import { expect, test } from 'vitest';
import { paceMeter } from './pace';

test('speed leaves out what was resumed and what was waited, and a flood of progress is thinned', () => {
  let time = 0;
  const shown = [];
  const { onProgress, onStall } = paceMeter(
    (pace) => shown.push(pace),
    () => time,
  );
  onProgress(500, 1000);
  for (time = 1; time <= 1000; time++) onProgress(500 + time / 10, 1000);
  expect(shown).toHaveLength(6);
  expect(shown.at(-1)).toEqual({ done: 600, total: 1000, speed: 100, secondsLeft: 4 });

  onStall();
  expect(shown.at(-1)).toEqual({ done: 600, total: 1000, stalled: true });
  time = 60_000;
  onProgress(700, 1000);
  time = 61_000;
  onProgress(800, 1000);
  expect(shown.at(-1)).toEqual({ done: 800, total: 1000, speed: 100, secondsLeft: 2 });
});
