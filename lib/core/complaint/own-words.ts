import { ensure } from '../errors';
import { MAX_TEXT_LENGTH } from '../events/message';
import { cleanLines, cleanText } from '../text/line';

// Cleans and checks the text that a person types into a complaint.

const ADDRESS = { lines: 8, characters: 500 };

export function readOwnWords(typed: string): string {
  const text = cleanText(typed);
  ensure(text.length <= MAX_TEXT_LENGTH, 'text-too-long', {
    limit: MAX_TEXT_LENGTH,
    found: text.length,
  });
  return text;
}

export function readPostalAddress(typed: string): string[] {
  const lines = cleanLines(typed);
  ensure(
    lines.length <= ADDRESS.lines && lines.join('').length <= ADDRESS.characters,
    'postal-address-too-long',
  );
  return lines;
}
