import { type Bytes, latin1, toHex } from '../bytes';
import { ensure } from '../errors';
import { MAX_FILE_BYTES } from './message';

const OUTLOOK_MAGIC = 'd0cf11e0';

export const ensureFileSize = (bytes: number): void => {
  ensure(bytes <= MAX_FILE_BYTES, 'file-too-large', { megabytes: MAX_FILE_BYTES / 1e6 });
};

/**
 * Returns the name of the part that stores a file attached to a note, unchanged. The file's content
 * decides, not its name. Throws if the file is too large, or is neither a mail nor a PDF.
 */
export function partForFile(file: Bytes): 'file.eml' | 'file.pdf' {
  ensureFileSize(file.length);
  ensure(toHex(file.subarray(0, 4)) !== OUTLOOK_MAGIC, 'file-outlook');
  // Removing the zero bytes lets the same patterns match a mail that an editor saved as UTF-16.
  const start = latin1(file.subarray(0, 64 * 1024)).replaceAll('\0', '');
  if (start.slice(0, 1024).includes('%PDF-')) return 'file.pdf';
  ensure(
    new Set(start.toLowerCase().match(/(?<![\w-])(from|to|date|subject):/g)).size >= 2,
    'file-not-mail-or-pdf',
  );
  return 'file.eml';
}
