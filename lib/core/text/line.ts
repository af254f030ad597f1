/**
 * Characters that break a line or change how the text around them is shown: controls, line and
 * paragraph separators, bidirectional overrides and isolates, and halves of surrogate pairs.
 */
const DISRUPTIVE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/u;

/** Left behind by copying from web pages and PDFs. Joiners stay, because Persian needs them. */
const INVISIBLE = /[\u00ad\u200b\u200e\u200f\u2060\ufeff]/gu;

export const isPlainLine = (text: string): boolean => !DISRUPTIVE.test(text);

/** What someone typed or pasted, as one composed line that is safe in a header, page or PDF. */
export function cleanLine(typed: string): string {
  return typed
    .replace(INVISIBLE, '')
    .replace(/\s/gu, ' ')
    .replace(new RegExp(DISRUPTIVE, 'gu'), '')
    .replace(/ +/g, ' ')
    .trim()
    .normalize('NFC');
}

export const cleanLines = (typed: string): string[] =>
  typed
    .split(/[\r\n]+/)
    .map(cleanLine)
    .filter(Boolean);

/** `inGroups('ABCDEF', 2, '-')` is `AB-CD-EF`. */
export const inGroups = (text: string, size: number, separator = ' '): string =>
  text.match(new RegExp(`.{1,${size}}`, 'g'))?.join(separator) ?? '';

export const printFingerprint = (hex: string): string => inGroups(hex.toUpperCase(), 4);

/** The same for a text of several lines. A run of empty lines becomes one. */
export const cleanText = (typed: string): string =>
  typed
    .split(/\r\n|[\r\n\u2028\u2029]/)
    .map(cleanLine)
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
