import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readAddress } from './address';
import { cleanLine, isPlainLine } from './line';

test.each([
  ['da\u00adten\u00adschutz@acme.example', 'datenschutz@acme.example'],
  ['  DPO @ Acme.Example\u00a0\n', 'dpo@acme.example'],
  ['mailto:dpo%2Bgdpr@acme.example?subject=Hello', 'dpo+gdpr@acme.example'],
  ['"Protection, Data" <dpo@acme.example>;', 'dpo@acme.example'],
  ['dpo@müller.example.', 'dpo@xn--mller-kva.example'],
  ['\ufeffdpo＠acme.example', 'dpo@acme.example'],
])('%j is %s', (typed, address) => {
  expect(readAddress(typed)).toBe(address);
});

test.each([
  '',
  'dpo',
  'dpo@acme',
  'a@b.example, c@d.example',
  'a@b.example\r\nBcc: c@d.example',
  'a@127.0.0.1',
  'a%b.example@c.example',
  'data protection@acme.example',
])('%j names no one mailbox', (typed) => {
  expect(readAddress(typed)).toBeUndefined();
});

test('any text cleans to one plain line, and stays so', () => {
  const awkward = fc.constantFrom(
    '\r',
    '\n',
    '\0',
    '\u0085',
    '\u2028',
    '\u202e',
    '\u00ad',
    '\ud800',
    ' ',
    'e',
    '\u0301',
  );
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: awkward })), (typed) => {
      const clean = cleanLine(typed);
      return isPlainLine(clean) && cleanLine(clean) === clean;
    }),
    { numRuns: 1000 },
  );
});

test('a non-ASCII domain is still read once the engine has optimised the call', () => {
  const read = new Set(Array.from({ length: 20_000 }, () => readAddress('a@bücher.example')));
  expect([...read]).toEqual(['a@xn--bcher-kva.example']);
});
