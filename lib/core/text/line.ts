/**
 * Characters that break a line or change how the text around them is shown: controls, line and
 * paragraph separators, bidirectional overrides and isolates, and halves of surrogate pairs.
 */
const DISRUPTIVE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/u;

/**
 * Invisible characters that come with text copied from web pages and PDFs. Joiners are not among
 * them, because Persian needs those.
 */
const INVISIBLE = /[\u00ad\u200b\u200e\u200f\u2060\ufeff]/gu;

export const isPlainLine = (text: string): boolean => !DISRUPTIVE.test(text);

/** Turns typed or pasted text into one NFC line that is safe in a header, page or PDF. */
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

/** Applies `cleanLine` to each line of a text, and collapses each run of empty lines into one. */
export const cleanText = (typed: string): string =>
  typed
    .split(/\r\n|[\r\n\u2028\u2029]/)
    .map(cleanLine)
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
