import { expect, test } from 'vitest';
import { readOwnWords, readPostalAddress } from './own-words';

test('the person’s own words can have 4,000 characters', () => {
  expect(readOwnWords(` ${'x'.repeat(4000)}\r\n`)).toHaveLength(4000);
  expect(() => readOwnWords('x'.repeat(4001))).toThrow('text-too-long');
});

test('an address can have 8 lines and 500 characters', () => {
  expect(readPostalAddress('a\r\n\r\n'.repeat(8))).toHaveLength(8);
  expect(readPostalAddress('x'.repeat(500))).toHaveLength(1);
  for (const typed of ['a\n'.repeat(9), 'x'.repeat(501)])
    expect(() => readPostalAddress(typed)).toThrow('postal-address-too-long');
});
