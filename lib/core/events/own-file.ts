import { type Bytes, latin1, toHex } from '../bytes';
import { ensure } from '../errors';
import { MAX_FILE_BYTES } from './message';

const OUTLOOK_MAGIC = 'd0cf11e0';

export const ensureFileSize = (bytes: number): void => {
  ensure(bytes <= MAX_FILE_BYTES, 'file-too-large', { megabytes: MAX_FILE_BYTES / 1e6 });
};

/** The part in which a file that backs a note is kept, unchanged. It goes by content, not by name. */
export function partForFile(file: Bytes): 'file.eml' | 'file.pdf' {
  ensureFileSize(file.length);
  ensure(toHex(file.subarray(0, 4)) !== OUTLOOK_MAGIC, 'file-outlook');
  // Without its zeros, a mail that an editor saved as UTF-16 reads like any other.
  const start = latin1(file.subarray(0, 64 * 1024)).replaceAll('\0', '');
  if (start.slice(0, 1024).includes('%PDF-')) return 'file.pdf';
  ensure(
    new Set(start.toLowerCase().match(/(?<![\w-])(from|to|date|subject):/g)).size >= 2,
    'file-not-mail-or-pdf',
  );
  return 'file.eml';
}
