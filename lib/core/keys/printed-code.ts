import { bech32m } from '@scure/base';
import { randomBytes } from '../bytes';
import { ensure, type ErrorCode } from '../errors';
import { cleanLine, inGroups } from '../text/line';

/**
 * Secrets that people read off paper: a version, random symbols and a checksum, in Crockford's
 * base32. The checksum is Bech32m's (BIP 350), which finds any four wrong symbols for certain.
 */
export interface CodeFormat {
  /** Goes into the checksum, so that one kind of code is never mistaken for another. */
  readonly prefix: string;
  readonly randomSymbols: number;
  readonly wrongLength: ErrorCode;
  readonly typo: ErrorCode;
}

const CROCKFORD = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const BECH32 = 'qpzry9x8gf2tvdw0s3jn54khce6mua7l';
const VERSION = '1';
const CHECK_SYMBOLS = 6;

/** 32 divides 256, so masking a byte gives a uniform symbol. */
const randomSymbols = (length: number): string =>
  Array.from(randomBytes(length), (byte) => CROCKFORD.charAt(byte & 31)).join('');

/**
 * Returns an id of 100 random bits, for a case or a delivery. It is unguessable, but not secret.
 */
export const newId = (): string => randomSymbols(20).toLowerCase();

export function newCode(format: CodeFormat): string {
  const body = VERSION + randomSymbols(format.randomSymbols);
  return body + checksum(format, body);
}

/**
 * Returns a typed code in its canonical form, or throws if its length or checksum is wrong. It
 * tolerates any case, spaces, dashes, line breaks and the look-alikes O, I and L.
 */
export function readCode(format: CodeFormat, typed: string): string {
  const code = cleanLine(typed)
    .normalize('NFKC')
    .toUpperCase()
    .replace(/[\s\p{P}\p{S}]/gu, '')
    .replaceAll('O', '0')
    .replace(/[IL]/g, '1');
  const expected = VERSION.length + format.randomSymbols + CHECK_SYMBOLS;
  ensure(code.length === expected, format.wrongLength, { expected, found: code.length });

  const body = code.slice(0, -CHECK_SYMBOLS);
  const wellFormed =
    code.startsWith(VERSION) && Array.from(code).every((symbol) => CROCKFORD.includes(symbol));
  ensure(wellFormed && code.endsWith(checksum(format, body)), format.typo);
  return code;
}

export const printCode = (code: string): string => inGroups(code, 5, '-');

function checksum({ prefix }: CodeFormat, body: string): string {
  const words = Array.from(body, (symbol) => CROCKFORD.indexOf(symbol));
  const check = bech32m.encode(prefix, words).slice(-CHECK_SYMBOLS);
  return Array.from(check, (symbol) => CROCKFORD.charAt(BECH32.indexOf(symbol))).join('');
}
