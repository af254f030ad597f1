import fc from 'fast-check';
import { expect, test } from 'vitest';
import { newLinkSecret, readLinkSecret, secretFromLink } from './link';
import { repairedLinkPath } from './link-repair';
import { printCode } from './printed-code';
import { newRecoveryCode, readRecoveryCode } from './recovery-code';

const CODE = '17E6ESHSAQTTBW8WR1DDAM2SPHTHQ2CKT3H58VFW';
const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';

test('a recovery code is read however it was copied', () => {
  for (const code of [CODE, newRecoveryCode()]) {
    const printed = printCode(code);
    const copies = [
      printed.toLowerCase(),
      printed.replaceAll('-', ' \r\n'),
      printed.replaceAll('0', 'O').replaceAll('1', 'l'),
      `\ufeff“${printed.replaceAll('-', '\u00ad–\u00a0')}”.`,
    ];
    expect(copies.map(readRecoveryCode)).toEqual(copies.map(() => code));
  }
});

test('up to four wrong symbols are called a typo', () => {
  const slips = fc.uniqueArray(fc.tuple(fc.nat(39), fc.integer({ min: 1, max: 31 })), {
    minLength: 1,
    maxLength: 4,
    selector: ([at]) => at,
  });
  fc.assert(
    fc.property(slips, (changes) => {
      const typed = [...CODE];
      for (const [at, by] of changes) typed[at] = ALPHABET[ALPHABET.indexOf(typed[at]) ^ by];
      expect(() => readRecoveryCode(typed.join(''))).toThrow('recovery-code-typo');
    }),
    { numRuns: 500 },
  );
});

test('a code of the wrong length or kind is named as such', () => {
  expect(() => readRecoveryCode(CODE.slice(1))).toThrow('recovery-code-length');
  expect(() => readRecoveryCode(newLinkSecret())).toThrow('recovery-code-length');
  expect(() => readLinkSecret(CODE)).toThrow('link-code-length');
});

test('a secret is found in a link that was rewritten', () => {
  const secret = newLinkSecret();
  const path = '/r/0123456789abcdefghjk';
  for (const text of [
    `#${secret}`,
    `%23${secret}`,
    `%2523${secret}`,
    `#${secret}%3E`,
    `#${secret}).`,
    `#${secret}?utm_source=scanner`,
  ]) {
    expect(secretFromLink(`https://handback.example${path}${text}`)).toBe(secret);
  }
  expect(() => secretFromLink(`https://handback.example${path}`)).toThrow('link-incomplete');
  expect([path, `${path}.`, `${path}%2523${secret})`, '/request'].map(repairedLinkPath)).toEqual([
    undefined,
    path,
    `${path}#${secret}`,
    undefined,
  ]);
});
